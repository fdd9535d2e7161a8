"""The objects that users hold, which gather a decision, its findings and their words."""
