"""The command line."""

import argparse
import gc
import io
import os
import sys
from collections.abc import Sequence

from cablerel import __version__
from cablerel.basics.errors import CablerelError
from cablerel.cli.terminal import tell

BAD_INPUT, INTERRUPTED = 2, 130
_OBJECTS_BETWEEN_COLLECTIONS = 200_000  # each collection walks through a large register's names


def main(argv: Sequence[str] | None = None) -> int:
    # The matrices are small: more threads only wait for each other, and on a busy PC for long.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write a file or a pipe in its code page, which has no β.
            is_chosen = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=None if is_chosen else "utf-8", errors="backslashreplace")
    try:
        arguments = parser().parse_args(argv)
        code: int = arguments.run(arguments)
        sys.stdout.flush()
        return code
    except CablerelError as error:
        tell(f"cablerel: {error}")
        return BAD_INPUT
    except MemoryError:
        tell("cablerel: there is not enough memory. Close other programs, or use fewer rows.")
        return BAD_INPUT
    except KeyboardInterrupt:
        tell("cablerel: stopped. No file is left half written.")
        return INTERRUPTED
    except BrokenPipeError:  # the reader has gone, as `head` does; Python would flush again at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1


def parser() -> argparse.ArgumentParser:
    from cablerel.cli import addin, analyse, check, demo, template

    top = argparse.ArgumentParser(
        prog="cablerel",
        description="Fault rates, forecasts and replacement plans for underground cables.",
    )
    top.add_argument("--version", action="version", version=f"cablerel {__version__}")
    subparsers = top.add_subparsers(required=True, metavar="COMMAND")
    for command in (demo, analyse, check, template, addin):
        command.add_commands(subparsers)
    return top
