"""Fairslot installed where its user cannot write, and without a home to fall back on."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.programs import ROOT, Installation, need

# The paper's method needs only the ceiling, which is the quickest part to compile.
DAY = {
    "length": 600,
    "breaks": [[0, 60]],
    "advertisers": [{"name": "Bakery", "windows": [[0, 600]], "min_length": 30, "whole_spots": True}],
}
PLAN = f"from allocation import *; print(allocate(Problem.from_dict({DAY}), 'moving-knife').slots)"
WHERE = "import os; print(os.environ.get('NUMBA_CACHE_DIR'))"

pytestmark = pytest.mark.one_database


@pytest.fixture
def read_only(tmp_path):
    copy = tmp_path / "installed"
    for part in ("allocation", "scheduler", "templates"):
        shutil.copytree(ROOT / part, copy / part, ignore=shutil.ignore_patterns("__pycache__"))
    subprocess.run(["chmod", "-R", "a-w", copy], check=True)
    # Without its capabilities, root is held to a file's permissions like any other user.
    unprivileged = [need("setpriv"), "--bounding-set=-all", "--inh-caps=-all"] if os.geteuid() == 0 else []
    installation = Installation(tmp_path)
    installation.program = [*unprivileged, sys.executable]
    installation.env |= {"PYTHONPATH": str(copy), "HOME": str(copy)}
    for name in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME"):
        installation.env.pop(name, None)
    yield installation
    subprocess.run(["chmod", "-R", "u+w", copy], check=True)


def shell(installation, code):
    done = installation.attempt("-m", "scheduler", "shell", "-v", "0", "-c", code)
    assert done.returncode == 0, done.stderr
    return done


def test_fairslot_compiles_once_into_its_data_folder(read_only, tmp_path):
    read_only.run("-m", "scheduler", "migrate")
    first, second = shell(read_only, PLAN), shell(read_only, PLAN)
    [line] = first.stderr.splitlines()
    assert "Compiling the planner" in line
    assert list((tmp_path / "data" / "compiled").rglob("*.nbc"))
    assert (second.stdout, second.stderr) == (first.stdout, "")


def test_the_users_own_cache_and_a_named_folder_come_before_the_data_folder(read_only, tmp_path):
    read_only.env["NUMBA_CACHE_DIR"] = str(tmp_path / "named")
    assert shell(read_only, WHERE).stdout == f"{tmp_path / 'named'}\n"
    del read_only.env["NUMBA_CACHE_DIR"]
    read_only.env["HOME"] = str(tmp_path)
    assert shell(read_only, WHERE).stdout == "None\n"


def test_the_engine_alone_plans_without_a_cache_and_warns(read_only, tmp_path):
    (tmp_path / "day.json").write_text(json.dumps(DAY))
    done = read_only.attempt("-m", "allocation", "day.json", "--method", "moving-knife", "--json")
    [line] = done.stderr.splitlines()
    assert "nowhere to keep the result. Set NUMBA_CACHE_DIR" in line
    assert json.loads(done.stdout)["slots"]["Bakery"]
