"""The parts of a backup: its cipher, and the folder that takes only what is new."""
