"""The settings and results printed in arXiv:2505.22684. Nothing here is measured."""

from typing import NamedTuple


class Scores(NamedTuple):
    """The paper's four measures of a partition."""

    ratio: float
    awd: float
    modularity: float
    fairness_modularity: float


class Settings(NamedTuple):
    """One row of the paper's table of parameters."""

    vfc_k: int
    vfc_weight: float
    bfkm_k: int
    fce_coupling: float
    alpha: float
    fscn_k: int = 5
    fce_k: int = 5


SETTINGS = {
    "synthetic-equal": Settings(10, 10, 10, 0.001, 4),
    "synthetic-unequal": Settings(10, 10, 10, 0.001, 64),
    "adult": Settings(10, 9000, 10, 1, 8),
    "bank": Settings(10, 9000, 6, 1, 4),
    "census": Settings(20, 500_000, 5, 1, 4),
    "creditcard": Settings(10, 9000, 5, 0.001, 4),
    "diabetic": Settings(10, 9000, 5, 0.001, 4),
}

#: Tables 1 and 2.
COMPARISON = {
    "synthetic-equal": {
        "FN": Scores(0.7606, 0.0335, 0.9262, 0.0318e-2),
        "VFC": Scores(0.8670, 0.0140, 0.8238, 0.0136e-2),
        "FSCN": Scores(0.9144, 0.0097, 0.7646, 0.0094e-2),
        "BFKM": Scores(0.9667, 0.0097, 0.8123, 0.0068e-2),
        "FCE": Scores(0.9737, 0.0097, 0.7725, 0.0100e-2),
        "FairFN": Scores(0.9855, 0.0020, 0.9304, 0.0001e-2),
    },
    "synthetic-unequal": {
        "FN": Scores(0.0000, 0.0396, 0.9262, 0.0274e-2),
        "VFC": Scores(0.5120, 0.0208, 0.8136, 0.0161e-2),
        "FSCN": Scores(0.6984, 0.0138, 0.7646, 0.0144e-2),
        "BFKM": Scores(0.6580, 0.0110, 0.7977, 0.0043e-2),
        "FCE": Scores(0.6984, 0.0125, 0.7667, 0.0103e-2),
        "FairFN": Scores(0.7383, 0.0046, 0.9036, 0.0002e-2),
    },
    "adult": {
        "FN": Scores(0.5581, 0.0963, 0.7600, 0.9441e-2),
        "VFC": Scores(0.4381, 0.0613, 0.1207, 0.2748e-2),
        "FSCN": Scores(0.7502, 0.0154, 0.1226, 0.0242e-2),
        "BFKM": Scores(0.4842, 0.0567, 0.1254, 0.2251e-2),
        "FCE": Scores(0.0000, 0.0075, 0.5804, 0.0045e-2),
        "FairFN": Scores(0.9993, 0.0001, 0.7624, 0.0000e-2),
    },
    "bank": {
        "FN": Scores(0.2480, 0.0776, 0.8167, 0.2036e-2),
        "VFC": Scores(0.2722, 0.1663, 0.5351, 0.9088e-2),
        "FSCN": Scores(0.7255, 0.0611, 0.4327, 0.3009e-2),
        "BFKM": Scores(0.3808, 0.0844, 0.5493, 0.6919e-2),
        "FCE": Scores(0.7653, 0.0285, 0.7404, 0.0752e-2),
        "FairFN": Scores(0.9613, 0.0025, 0.8185, 0.0001e-2),
    },
    "census": {
        "FN": Scores(0.0000, 0.3279, 0.8466, 5.7567e-2),
        "VFC": Scores(0.0000, 0.3098, 0.3129, 3.7494e-2),
        "FSCN": Scores(0.7697, 0.0560, 0.4112, 0.5592e-2),
        "BFKM": Scores(0.6555, 0.0696, 0.4538, 0.6714e-2),
        "FCE": Scores(0.2048, 0.0894, 0.4624, 1.1200e-2),
        "FairFN": Scores(0.9951, 0.0003, 0.8310, 0.0000e-2),
    },
    "creditcard": {
        "FN": Scores(0.5229, 0.0476, 0.7178, 0.2279e-2),
        "VFC": Scores(0.7300, 0.0480, 0.4359, 0.1524e-2),
        "FSCN": Scores(0.9021, 0.0234, 0.4330, 0.0502e-2),
        "BFKM": Scores(0.8621, 0.0262, 0.4519, 0.0962e-2),
        "FCE": Scores(0.8023, 0.0477, 0.6725, 0.2651e-2),
        "FairFN": Scores(0.9836, 0.0004, 0.7222, 0.0000e-2),
    },
    "diabetic": {
        "FN": Scores(0.7187, 0.0256, 0.7060, 0.0930e-2),
        "VFC": Scores(0.8665, 0.0258, 0.5434, 0.0454e-2),
        "FSCN": Scores(0.8624, 0.0135, 0.2955, 0.0247e-2),
        "BFKM": Scores(0.9020, 0.0159, 0.5409, 0.0318e-2),
        "FCE": Scores(0.9473, 0.0092, 0.7119, 0.0107e-2),
        "FairFN": Scores(0.9882, 0.0006, 0.7729, 0.0000e-2),
    },
}

#: FairFN at alpha = 64, by the groups' shares.
UNBALANCED = {
    (0.02, 0.05, 0.93): Scores(0.7996, 0.0024, 0.8841, 0.2906e-6),
    (0.05, 0.45, 0.5): Scores(0.8203, 0.0057, 0.8977, 3.2764e-6),
    (0.02, 0.48, 0.5): Scores(0.7383, 0.0046, 0.9036, 1.9500e-6),
    (0.01, 0.49, 0.5): Scores(0.4845, 0.0048, 0.9114, 2.0704e-6),
}

#: On an LFR graph, FairFN at alpha = 8.
WEIGHTED = {
    "weighted": {
        "FN": Scores(0.8023, 0.0227, 0.7348, 0.0678e-2),
        "FairFN": Scores(0.9860, 0.0014, 0.7080, 0.0002e-2),
    },
    "unweighted": {
        "FN": Scores(0.8162, 0.0217, 0.6189, 0.0612e-2),
        "FairFN": Scores(0.9951, 0.0009, 0.5950, 0.0001e-2),
    },
}
