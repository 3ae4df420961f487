"""FairFN: merge the allowed pair of highest modularity gain, until none is left.

`merging` is the loop. It asks `linked` for the best pair that shares an edge and
`unlinked` for the best of the rest; `group_counts` says which pairs are allowed.
`history` replays the merges to score every level.
"""
