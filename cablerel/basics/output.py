"""Files written whole or not at all, and never over an input."""

import os
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from cablerel.basics.errors import CablerelError


def check_destination(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse a destination that cannot be written, before any long work is done."""
    if os.path.isdir(path):
        raise CablerelError(f"{path} is a folder. Give the name of a file to write.")
    if not os.path.isdir(path.parent):
        raise CablerelError(f"The folder {path.parent} does not exist. Create it, or pick another.")
    if os.path.exists(path) and any(os.path.exists(i) and path.samefile(i) for i in inputs):
        raise CablerelError(f"{path} is an input, and is never overwritten. Give another name.")


def is_writable(folder: Path) -> bool:
    """By making a file there: on Windows `os.access` says yes of every folder, and `tempfile`,
    which believes it, tries for hours."""
    trial = _draft_name(folder / "trial.tmp")
    try:
        trial.touch(exist_ok=False)
        trial.unlink()
    except OSError:
        return False
    return True


def _draft_name(path: Path) -> Path:
    return path.with_name(f".cablerel-{secrets.token_hex(4)}{path.suffix}")


@contextmanager
def whole_file(path: Path, inputs: Iterable[Path] = ()) -> Iterator[Path]:
    """Yield a draft beside `path`, which takes its place only if the block ends well."""
    check_destination(path, inputs)
    draft = _draft_name(path)
    try:
        draft.touch(exist_ok=False)
        yield draft
        os.replace(draft, path)
    except PermissionError:
        raise CablerelError(
            f"{path} cannot be written. If it is open in Excel, close it; "
            "otherwise choose a folder that you may write to."
        ) from None
    except OSError as error:
        raise CablerelError(
            f"{path} cannot be written: {error.strerror or error}. Choose another place."
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def free_name(path: Path) -> Path:
    """`path`, or if that is taken the first of "name (2)", "name (3)"... that is not."""
    candidate, number = path, 1
    while os.path.lexists(candidate):
        number += 1
        candidate = path.with_name(f"{path.stem} ({number}){path.suffix}")
    return candidate
