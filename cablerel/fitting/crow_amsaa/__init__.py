"""Crow-AMSAA: a fleet's faults over calendar time."""
