"""Run kernels as Python or compiled, on one thread or several."""
