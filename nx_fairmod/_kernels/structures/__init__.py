"""Arrays, sparse rows and graphs, in the forms that kernels read."""
