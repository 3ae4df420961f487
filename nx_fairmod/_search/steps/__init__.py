"""The steps that presets list. Each takes an `Iteration`, and none imports another."""
