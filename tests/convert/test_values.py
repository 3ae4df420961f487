"""Labels of any kind become codes."""

import pytest

from nx_fairmod._convert.values import encode


@pytest.mark.parametrize(
    "values",
    [[3, 0, 3, 255], [True, 1, False, 0], [1, 256, 1], [1, -1], [2, None, 2.0, "2"]],
)
def test_small_integers_are_numbered_like_any_other_values(values):
    codes, names = encode(values)
    assert names == [value for value in dict.fromkeys(values) if value is not None]
    assert type(names[0]) is type(values[0])
    assert codes.tolist() == [-1 if v is None else names.index(v) for v in values]
