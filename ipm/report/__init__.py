"""Logs and plots, drawn from results."""
