"""The Windows installer and zip, built on Linux: python -m addin.installer"""

from pathlib import Path

SOURCES = Path(__file__).parent
ROOT = SOURCES.parents[1]


class BuildError(Exception):
    """Why the installer cannot be built, with the cure."""
