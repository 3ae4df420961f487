"""Compare products of integers that are too large for 64 bits."""

from ..runtime.jit import jitable

_BITS = 31
_MASK = (1 << _BITS) - 1


@jitable
def compare_products(a: int, b: int, c: int, d: int) -> int:
    """Return the sign of ``a * b - c * d`` for integers from 0 to below 2**62."""
    left, right = _wide_product(a, b), _wide_product(c, d)
    if left == right:
        return 0
    return 1 if left > right else -1


@jitable
def _wide_product(a: int, b: int) -> tuple[int, int]:
    """Return the upper and the lower 62 bits of ``a * b``."""
    a_high, a_low = a >> _BITS, a & _MASK
    b_high, b_low = b >> _BITS, b & _MASK
    low = a_low * b_low
    middle = a_high * b_low + a_low * b_high + (low >> _BITS)
    high = a_high * b_high + (middle >> _BITS)
    return high, ((middle & _MASK) << _BITS) | (low & _MASK)
