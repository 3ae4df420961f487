"""Reproduce Wang et al. (2025), arXiv:2505.22684; see ``docs/paper.md``."""
