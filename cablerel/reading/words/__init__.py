"""The words that registers use."""
