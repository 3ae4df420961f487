"""The running totals of each constraint, and their changes under a move."""
