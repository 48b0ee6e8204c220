"""Formulas and macros as xlwings sees them; build, install, doctor."""

ADDIN_NAME = "cablerel.xlam"  # workbooks link to this name, so it cannot change
LONGEST_TEXT = 255  # of a piece of help, of the status bar, and of text in a VBA function's array
SERVER_READY = "cablerel's server is running"
