"""The screens of a home station, which a parent uses with no therapist there."""
