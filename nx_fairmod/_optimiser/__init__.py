"""The search behind Leiden, Louvain, rebalancing, partitioning and teams.

It maximises an objective minus the penalised violations of some constraints. This
package is plain Python; start reading at `solve`.
"""
