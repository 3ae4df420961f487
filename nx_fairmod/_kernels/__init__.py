"""Compiled code, and the arrays that it works on. Any edit here recompiles it."""
