"""Reviewing a saved session: its timeline, and its results without the rejected stretches."""
