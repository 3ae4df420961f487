"""Local moving, refinement and aggregation: the steps of the Leiden algorithm."""
