"""Holds a search in another process at its start, so that no test depends on a search being slow."""

import os
from pathlib import Path

from tests.programs import ROOT, wait_until


class Gate:
    """The test's side. `sitecustomize.py` is the other, in every process that is started with `env`."""

    def __init__(self, folder, env):
        self.folder, self.seen = folder / "gate", set()
        self.folder.mkdir()
        paths = [str(Path(__file__).parent), env.get("PYTHONPATH"), str(ROOT)]
        env.update(TEST_GATE=str(self.folder), PYTHONPATH=os.pathsep.join(filter(None, paths)))

    def hold_next(self):
        """The next search waits until it is released or cancelled. Later ones pass."""
        (self.folder / "next").touch()

    def hold_warm_up(self):
        """The next worker to start waits, as if it were compiling, until it is released."""
        (self.folder / "warm-up").touch()

    def break_warm_ups(self):
        (self.folder / "broken").touch()

    def arrival(self):
        """Wait for that search, and give the id of its process."""
        [held] = wait_until(lambda: set(self.folder.glob("*.held")) - self.seen)
        self.seen.add(held)
        return int(held.stem)

    def release(self, process="*"):
        for held in self.folder.glob(f"{process}.held"):
            held.unlink()
            self.seen.discard(held)

    def users_of_numba(self):
        """The ids of the processes that have imported it."""
        return [int(file.stem) for file in self.folder.glob("*.numba")]
