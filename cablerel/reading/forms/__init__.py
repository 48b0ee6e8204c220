"""The forms in which a register comes, brought to one table of assets and one of faults."""
