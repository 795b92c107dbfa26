"""Band training, as the clinic sees it."""
