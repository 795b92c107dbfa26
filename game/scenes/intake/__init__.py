"""The intake's screens: the child's, and the therapist's."""
