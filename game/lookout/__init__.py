"""Lookout, the go/no-go game: its rules, scores and session, with no drawing."""
