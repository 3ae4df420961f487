"""Algorithms on arrays. Nothing here imports NetworkX or igraph."""
