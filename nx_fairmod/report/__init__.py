"""An audit of a partition that a person can read."""

from ._audit import fairness_report
from ._report import FairnessReport

__all__ = ["FairnessReport", "fairness_report"]
