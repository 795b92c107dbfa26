"""The therapist's live view of a flight: in a second window, or in a panel beside the game."""
