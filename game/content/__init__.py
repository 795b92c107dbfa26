"""Shipped and users' data, with no rules: levels, timings, outfits and voices."""
