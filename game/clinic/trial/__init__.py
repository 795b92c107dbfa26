"""Studies: their arms, randomisation, treatment, blinding and end."""
