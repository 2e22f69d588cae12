"""Making a folder hold a set of files, beside files of others, however the process ends.

A file is written under another name and then renamed, so it is whole or absent. A record gives the digest of
each file that is Fairslot's. A digest goes into it before the file appears, and a file is replaced or removed
only while it still has a recorded digest.
"""

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from hashlib import sha256
from pathlib import Path

from django.core.files import locks

from scheduler.formats import audio
from scheduler.formats.writing.bundles import Bundle, sound_of

OWN, AIRED = ".fairslot", "aired"
_RECORD, _LOCK = "record.json", "lock"

Record = dict[str, list[str]]


@contextmanager
def opened(folder: Path) -> Iterator[bool]:
    """Makes it, but not its parent, which may be a drive that is away. False if another process has it."""
    # Anyone may drop a log, and as in /tmp, nobody can remove another's.
    for path, mode in ((folder, 0o755), (folder / OWN, 0o755), (folder / AIRED, 0o1777)):
        with suppress(FileExistsError):
            path.mkdir()
            _allow(path, mode)
    lock = folder / OWN / _LOCK
    with lock.open("ab") as file:
        _allow(lock, 0o644)
        try:
            is_mine = locks.lock(file, locks.LOCK_EX | locks.LOCK_NB)
        except OSError:  # some network drives have no locks
            is_mine = True
        yield is_mine


def _allow(path: Path, mode: int) -> None:
    with suppress(OSError):  # a Windows share has no such modes
        if path.stat().st_mode & 0o7777 != mode:
            path.chmod(mode)


class Mirror:
    """Use it once, while the folder is `opened`."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._own = folder, folder / OWN
        present = {path.name for path in folder.iterdir()}
        self._saved = self._read_record()
        self._record = {name: own for name, own in self._saved.items() if name in present}
        self.in_the_way: list[str] = []
        """The names that are wanted, but hold something of somebody else's."""

    def hold(self, bundles: Sequence[Bundle]) -> None:
        """The earliest first, so that a disk that fills up has the days that are needed soonest."""
        self._clear_parts()
        wanted = {name for bundle in bundles for name in (*bundle.texts, *bundle.audio)}
        self._remove_all_but(wanted)
        for bundle in bundles:
            try:
                self._put(bundle)
            finally:
                self._clear_parts()
        self._remove_all_but(wanted)
        self._save_record()

    def _put(self, bundle: Bundle) -> None:
        """All of it is on the disk before any of it appears, and audio appears before what names it."""
        digests = {name: sound.digest for name, sound in bundle.audio.items()}
        digests |= {name: sha256(text).hexdigest() for name, text in bundle.texts.items()}
        changes = {name: digest for name, digest in digests.items() if self._must_write(name, digest)}
        parts = {}
        for number, name in enumerate(changes):
            content = bundle.texts[name] if name in bundle.texts else sound_of(bundle.audio[name])
            parts[name] = self._write_part(str(number), content)
        for name, digest in changes.items():
            self._record[name] = [*self._record.get(name, []), digest]
        if changes:
            self._save_record()
        for name, part in parts.items():
            part.replace(self._folder / name)
            self._record[name] = [changes[name]]

    def _must_write(self, name: str, digest: str) -> bool:
        if self._record.get(name) == [digest]:
            return False
        if not os.path.lexists(self._folder / name):
            return True
        found = self._digest_of(name)
        if found in self._record.get(name, []):
            self._record[name] = [found]
            return found != digest
        if found != digest:
            self.in_the_way.append(name)
        return False

    def _remove_all_but(self, wanted: set[str]) -> None:
        """Audio stays for as long as a playlist or a log in the folder names it."""
        texts = {name for name in self._record if name.rpartition(".")[2] not in audio.TYPES}
        sounds = self._record.keys() - texts - wanted
        for name in texts - wanted:
            self._remove(name)
        named = b"\n".join(map(self._content_of, texts & wanted)) if sounds else b""
        for name in sounds:
            if name.encode() not in named:
                self._remove(name)

    def _remove(self, name: str) -> None:
        if self._digest_of(name) in self._record[name]:
            (self._folder / name).unlink()
        del self._record[name]

    def _digest_of(self, name: str) -> str:
        return sha256(self._content_of(name)).hexdigest() if self._is_readable(name) else ""

    def _content_of(self, name: str) -> bytes:
        return (self._folder / name).read_bytes() if self._is_readable(name) else b""

    def _is_readable(self, name: str) -> bool:
        path = self._folder / name
        return path.is_file() and not path.is_symlink() and os.access(path, os.R_OK)

    def _write_part(self, name: str, content: bytes) -> Path:
        part = self._own / f"{name}.part"
        with part.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        _allow(part, 0o644)
        return part

    def _clear_parts(self) -> None:
        for part in self._own.glob("*.part"):
            part.unlink()

    def _read_record(self) -> Record:
        """Without one, nothing in the folder counts as Fairslot's."""
        with suppress(FileNotFoundError, ValueError, TypeError):
            return {
                name: list(own) for name, own in dict(json.loads((self._own / _RECORD).read_bytes())).items()
            }
        return {}

    def _save_record(self) -> None:
        if self._record != self._saved:
            self._write_part("record", json.dumps(self._record).encode()).replace(self._own / _RECORD)
            self._saved = dict(self._record)
