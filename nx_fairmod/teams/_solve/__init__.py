"""Find teams: a start that keeps the hard rules, an exact method, and the search."""
