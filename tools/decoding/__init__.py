"""The figures of docs/decoder.md: `python -m tools.decoding FOLDER`."""
