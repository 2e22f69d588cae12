"""The cache of compiled code, tried in fresh processes on a package that compiles in a moment."""

import os
import subprocess
import sys

import pytest

from tests.programs import ROOT

pytestmark = pytest.mark.slow

KERNEL = """
from allocation.compiling import entry_point
from kernel.tuning import FACTOR

@entry_point
def scaled(number):
    return FACTOR * number

@entry_point
def negated(number):
    return -number
"""
COMPILING = "Compiling the planner, which takes some seconds. The result is kept for later starts.\n"


class Kernel:
    def __init__(self, folder):
        self.folder, self.cache = folder, folder / "kernel" / "__pycache__"
        (folder / "kernel").mkdir()
        (folder / "kernel" / "__init__.py").write_text(KERNEL)
        self.tune(2)

    def tune(self, factor):
        (self.folder / "kernel" / "tuning.py").write_text(f"FACTOR = {factor}")

    def start(self, first="pass"):
        code = f"import kernel; {first}; print(kernel.negated(kernel.scaled(7)))"
        env = {**os.environ, "PYTHONPATH": str(ROOT), "NUMBA_CACHE_DIR": ""}
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        return subprocess.Popen([sys.executable, "-B", "-c", code], cwd=self.folder, env=env, **pipes)

    def run(self, first="pass"):
        return self.start(first).communicate()


@pytest.fixture
def kernel(tmp_path):
    return Kernel(tmp_path)


def test_processes_that_compile_together_leave_a_cache_that_loads_in_silence(kernel):
    together = [process.communicate() for process in [kernel.start(), kernel.start()]]
    assert ("-14\n", COMPILING) in together
    assert set(together) <= {("-14\n", COMPILING), ("-14\n", "")}
    assert kernel.run() == ("-14\n", "")


def test_a_change_anywhere_in_the_package_replaces_the_cache(kernel):
    kernel.run()
    before = set(kernel.cache.iterdir())
    kernel.tune(3)
    assert kernel.run() == ("-21\n", COMPILING)
    after = set(kernel.cache.iterdir())
    assert (len(after), after & before) == (len(before), set())


def test_a_damaged_cache_is_replaced(kernel):
    kernel.run()
    for file in [*kernel.cache.glob("*scaled*.nbi"), *kernel.cache.glob("*negated*.nbc")]:
        file.write_bytes(b"")
    assert kernel.run() == ("-14\n", COMPILING)
    assert kernel.run() == ("-14\n", "")


def test_a_full_disk_costs_only_the_cache(kernel):
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))"
    warning = f"Cannot keep the compiled planner in {kernel.cache}: File too large.\n"
    assert kernel.run(first=full) == ("-14\n", COMPILING + warning)
