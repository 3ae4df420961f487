"""Proofs about teams: whether hard rules can hold, and which teams are the best."""
