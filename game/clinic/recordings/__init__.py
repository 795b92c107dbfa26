"""Saved sessions: writing them, reading them, and the therapist's edits."""
