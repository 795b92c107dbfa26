"""What the clinic asks of a game, and of a kind of training. It imports neither."""
