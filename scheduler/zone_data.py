"""Where time-zone rules come from. Left alone, Python prefers the system's, however old they are."""

import re
import zoneinfo
from contextlib import suppress
from importlib.resources import files
from pathlib import Path

PACKAGED = str(files("tzdata") / "zoneinfo")


def prefer_newest() -> None:
    """Make every `ZoneInfo` in this process read the newer of the system's rules and the package's."""
    folders = dict.fromkeys([*zoneinfo.TZPATH, PACKAGED])
    zoneinfo.reset_tzpath(sorted(folders, key=_release, reverse=True))
    zoneinfo.ZoneInfo.clear_cache()


def _release(folder: str) -> str:
    """Such as `2026f`. Rules that do not say count as the oldest."""
    for name in ("tzdata.zi", "+VERSION"):  # the second is on macOS and the BSDs
        with suppress(OSError), Path(folder, name).open(errors="replace") as file:
            if found := re.search(r"\d{4}[a-z]+", file.readline()):
                return found[0]
    return ""
