"""Where Excel and cablerel keep their files on this user's computer."""

import os
import sys
from dataclasses import dataclass
from pathlib import Path

from cablerel.excel import ADDIN_NAME

WINDOWS, MACOS = "win32", "darwin"


@dataclass(frozen=True)
class Computer:
    system: str  # as sys.platform names it
    home: Path
    python: Path

    @property
    def own_folder(self) -> Path:
        return self.home / ".cablerel"

    @property
    def python_setting(self) -> Path:
        """The one file that says which Python the add-in starts."""
        return self.own_folder / "python-path.txt"

    @property
    def setting_encoding(self) -> str:
        """VBA reads Unicode only as UTF-16; on a Mac the shell reads the file."""
        return "utf-16" if self.system == WINDOWS else "utf-8"

    def chosen_python(self) -> Path | None:
        """The Python that the add-in starts. None if the setting is missing or damaged."""
        try:
            return Path(self.python_setting.read_text(encoding=self.setting_encoding).strip())
        except (OSError, UnicodeError):
            return None

    def repair(self, package: str) -> str:
        """The cure for a damaged package. The Python of the installer and the zip has no pip."""
        if (self.python.parents[1] / "cablerel.cmd").exists():
            return "Close Excel, and run cablerel-setup.exe again, or unpack the zip again."
        return f'Close Excel, and run: "{self.python}" -m pip install --force-reinstall {package}'

    @property
    def office_folder(self) -> Path:
        if self.system == WINDOWS:
            return Path(os.environ.get("APPDATA") or self.home / "AppData/Roaming") / "Microsoft"
        return self.home / "Library/Group Containers/UBF8T346G9.Office"

    @property
    def addin(self) -> Path:
        """In the startup folder, whose files Excel loads and trusts without being told."""
        if self.system == WINDOWS:
            return self.office_folder / "Excel/XLSTART" / ADDIN_NAME
        return self.office_folder / "User Content.localized/Startup.localized/Excel" / ADDIN_NAME

    @property
    def scripts(self) -> list[Path]:
        """The files of addin/excel through which Excel for Mac starts Python."""
        if self.system != MACOS:
            return []
        permitted = self.home / "Library/Application Scripts/com.microsoft.Excel"
        return [permitted / "cablerel.applescript", self.own_folder / "run-macro.sh"]

    @property
    def scratch_folder(self) -> Path:
        """A place from which Excel opens files without asking, in the Mac's sandbox too."""
        return (
            self.office_folder if self.system == MACOS else self.own_folder
        ) / "cablerel-scratch"

    @property
    def documents(self) -> Path:
        candidates = [Path(folder) for folder in [os.environ.get("ONEDRIVE")] if folder]
        folders = [root / "Documents" for root in [*candidates, self.home]]
        return next((folder for folder in folders if folder.is_dir()), self.home)


def this_computer() -> Computer:
    return Computer(sys.platform, Path.home(), Path(sys.executable))
