"""Any film as feedback: a veil over the screen, which clears as the child succeeds."""
