"""The flight's session, and each kind of training that it can fly on."""
