"""Builds the Windows installer, and tests it under Wine. See docs/windows.md."""
