"""The plots. `srgm.plots` lists those that are public."""
