"""Switch one step or operator of the search off, to see what it is worth."""

from contextlib import ExitStack, contextmanager
from dataclasses import replace
from unittest.mock import patch

from nx_fairmod._search import loop, operators, presets
from nx_fairmod._search.iteration import Preset, Repeat
from nx_fairmod._search.settings import DEFAULTS
from nx_fairmod._solve import methods

PRESETS = {k: v for k, v in vars(presets).items() if isinstance(v, Preset)}


def name_of(function):
    if isinstance(function, Repeat):
        return name_of(function.steps[0])
    return getattr(function, "func", function).__name__


def operators_of(preset):
    return [*preset.restarts, *(operator for operator, _ in preset.operators)]


OPERATORS = {name_of(o): o for p in reversed(PRESETS.values()) for o in operators_of(p)}


@contextmanager
def settings(**changes):
    """Let the public functions pass other settings to the search."""
    token = DEFAULTS.set(DEFAULTS.get()._replace(**changes))
    try:
        yield
    finally:
        DEFAULTS.reset(token)


@contextmanager
def without(*names):
    """Leave out steps or the "population", or put plain reheating for operators."""
    earlier = DEFAULTS.get().adapt or (lambda preset: preset)

    def kept(operator):
        return operators.reheat if name_of(operator) in names else operator

    def fewer(steps):
        return tuple(
            replace(step, steps=fewer(step.steps)) if isinstance(step, Repeat) else step
            for step in steps
            if name_of(step) not in names
        )

    def adapt(preset):
        preset = earlier(preset)
        usual = () if "population" in names else preset.operators
        return preset._replace(
            steps=fewer(preset.steps),
            guided=tuple(map(kept, preset.guided)),
            second_try=preset.second_try and kept(preset.second_try),
            restarts=tuple(map(kept, preset.restarts)),
            operators=tuple((kept(o), w) for o, w in usual),
        )

    with settings(adapt=adapt), ExitStack() as stack:
        if "fixed number" in names:
            stack.enter_context(patch.object(methods, "try_fixed_numbers"))
        if "tabu" in names:
            stack.enter_context(patch.object(loop, "tabu_search"))
        yield
