"""Each promise, beside the constraint by which the search keeps it."""
