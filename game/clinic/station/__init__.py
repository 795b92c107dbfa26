"""What belongs to this computer's clinic: PINs, preferences and named protocols."""
