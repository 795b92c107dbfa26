"""What every kind of training shares: steps, the throttle, the modes and the trace."""
