"""Fair clustering of a table, and fair folds of a graph, for scikit-learn."""

try:
    from sklearn.utils.validation import validate_data as _needed  # noqa: F401
except ImportError as error:
    raise ModuleNotFoundError(
        "nx_fairmod.estimator needs scikit-learn 1.6 or later; install it with "
        "`pip install -U scikit-learn`",
        name="sklearn",
    ) from error

from ._clustering import FairClustering
from ._folds import FairKFold

__all__ = ["FairClustering", "FairKFold"]

# Pickles name a class by its module, so let that be the public one.
FairClustering.__module__ = FairKFold.__module__ = __name__
