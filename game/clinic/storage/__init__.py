"""The saves folder: its database, its automatic copies, and its audit log."""
