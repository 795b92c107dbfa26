"""Imports names and scores from spreadsheets."""
