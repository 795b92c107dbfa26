"""Resting EEG, with eyes open and closed: its spectra, its figures, and what changed."""
