"""Switch one step or operator of the search off, to see what it is worth."""

from contextlib import ExitStack, contextmanager
from unittest.mock import patch

from nx_fairmod._search import loop, operators, presets
from nx_fairmod._search.iteration import Preset
from nx_fairmod._solve import methods

PRESETS = {k: v for k, v in vars(presets).items() if isinstance(v, Preset)}


def name_of(function):
    return getattr(function, "func", function).__name__


def operators_of(preset):
    weighted = *preset.operators, *preset.late_operators
    return [preset.restart, *(operator for operator, _ in weighted)]


STEPS = {name_of(step): step for p in PRESETS.values() for step in p.steps}
OPERATORS = {name_of(o): o for p in reversed(PRESETS.values()) for o in operators_of(p)}
#: The other things that can be switched off, with where they are called.
OTHERS = {
    "population": (loop, "evolve"),
    "fixed number": (methods, "try_fixed_numbers"),
}


@contextmanager
def without(*names):
    """Leave steps out of every preset, or put plain reheating for operators."""

    def kept(operator):
        return operators.reheat if name_of(operator) in names else operator

    def reduced(preset):
        return preset._replace(
            steps=tuple(step for step in preset.steps if name_of(step) not in names),
            restart=kept(preset.restart),
            operators=tuple((kept(o), w) for o, w in preset.operators),
            late_operators=tuple((kept(o), w) for o, w in preset.late_operators),
        )

    current = {name: reduced(getattr(presets, name)) for name in PRESETS}
    with patch.dict(vars(presets), current), ExitStack() as stack:
        for name in OTHERS.keys() & names:
            stack.enter_context(patch.object(*OTHERS[name]))
        yield
