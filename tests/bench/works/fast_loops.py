"""The same loops recorded at 64 to 95 BPM. Tactus filters out what would fold back, and PlayBuf lets it fold."""

from . import loops
from .loops import VOICES, check  # noqa: F401

TITLE = "64 loops at 1.3 to 2 times their tempo"
TARGET = None


def commands(world, seconds):
    return loops.commands(world, seconds, slowest_bpm=64)
