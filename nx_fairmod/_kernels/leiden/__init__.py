"""Leiden and Louvain under a guarantee of fairness and limits on size.

The search maximises modularity minus a price on breaking the `rules`, and raises
the price until no rule is broken. `moves`, `refine` and `levels` are the three
steps of Leiden, and `passes` runs them. `search` sets the prices, and turns to
`quotas` where whole numbers leave no way out by single moves.
"""
