"""The computer that the game runs on: checking it, and failing safely on it."""
