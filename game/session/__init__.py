"""What every game's session has: options, a headset, a booking, and a life cycle."""
