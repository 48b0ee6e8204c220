"""Fits of lives by the lognormal and normal laws, and by laws of two parts."""
