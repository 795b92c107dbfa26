"""Scores on questionnaires and tests."""
