"""The history of each field of a child, a session and a study, by which stations are merged.

The tables hold each field's present value. The `history` table holds its edits, and each edit names
those that it replaces. So their order is known without a clock, and two edits that replace the same
one are known to have been made apart.
"""
