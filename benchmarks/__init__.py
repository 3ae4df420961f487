"""Measurements behind the figures in the manual. Not part of the package."""
