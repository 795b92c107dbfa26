"""The screens of a session on a film: the choice, the briefing, and the bar over the film."""
