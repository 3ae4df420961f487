"""Every proof: counting arguments, quotas, enumeration and the integer solver.

These use a promise only through the interface of `Promise`.
"""
