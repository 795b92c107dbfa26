"""The intake: a child's resting EEG, what it shows, and the protocol that it suggests."""
