"""What the search enforces: each constraint opens a state of the kernels."""
