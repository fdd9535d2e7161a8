"""Targets and exit criteria become a verdict, as values. Nothing here holds a sentence."""
