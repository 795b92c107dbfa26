"""What saved sessions add up to, for the console and the reports."""
