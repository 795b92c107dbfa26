"""Training on a decoder, as the clinic sees it."""
