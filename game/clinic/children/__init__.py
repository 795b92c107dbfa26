"""A child's record: their details and settings, and joining or erasing it."""
