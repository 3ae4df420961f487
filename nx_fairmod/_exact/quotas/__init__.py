"""Choose the group counts of every community, where single moves find no way.

This is integer arithmetic on the ratio and the size limits. It never reads an edge.
"""
