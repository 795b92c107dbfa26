"""The screens on which a therapist reviews a saved session."""
