"""Lookout's screens: the child's, and its page of the console."""
