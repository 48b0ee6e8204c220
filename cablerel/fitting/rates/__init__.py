"""Fault rates, and laws fitted to rates by age."""
