"""The only way from a request to a result. Start reading at `run`."""
