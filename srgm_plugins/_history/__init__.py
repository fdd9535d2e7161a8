"""Failures in time, and the rows behind them. Nothing here opens a file."""
