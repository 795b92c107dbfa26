"""Training at home: the plan that goes there, the station that flies it, and the way back."""
