"""The constraints that a search can be given."""
