"""One module for each graph format or shape of table, and their registry."""
