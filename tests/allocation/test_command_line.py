import json
import os
import re
import signal
import subprocess
import sys

import pytest

from allocation import allocate
from allocation.__main__ import main
from tests.allocation.days import day, radio_day
from tests.gate import Gate

PROBLEM = day(100, bakery=([(0, 60)], 10), garage=([(40, 100)], 10), cinema=([], 10))


@pytest.fixture
def path(tmp_path):
    file = tmp_path / "day.json"
    file.write_text(json.dumps(PROBLEM.to_dict()))
    return file


def test_another_process_prints_the_same_result(path, pytestconfig):
    command = [sys.executable, "-m", "allocation", path, "--json", "--seed", "7"]
    printed = subprocess.check_output(command, cwd=pytestconfig.rootpath)
    assert json.loads(printed) == allocate(PROBLEM, seed=7).to_dict()


def test_a_name_that_the_terminal_cannot_show_is_escaped(path, pytestconfig):
    path.write_text(json.dumps(day(100, café=([(0, 60)], 10)).to_dict()))
    command, env = [sys.executable, "-m", "allocation", path], os.environ | {"PYTHONIOENCODING": "ascii"}
    assert b"caf\\xe9 " in subprocess.check_output(command, cwd=pytestconfig.rootpath, env=env)


def test_the_table(path, capsys):
    assert main([str(path), "--method", "moving-knife"]) == 0
    assert capsys.readouterr().out.splitlines() == [
        "advertiser  airtime    floor  fair share  slots",
        "bakery           20       20          50  0-20",
        "garage           60       20          50  40-100",
        "cinema            0        0           0  "
        "No time was requested on this day. Add times to the request.",
        "",
        "advertisers: 2",
        "left_out: 0",
        "below_floor: 0",
        "nash: 34.641",
        "filled: 0.8",
        "spread: 1.0",
        "envious: 0",
        "envious_beyond_one_slot: 0",
        "promises_kept: 1.0",
        "spacing: 1.0",
        "proportionality: 1.0",
        "within 30.8% of the fairest possible",
    ]


def test_a_reason_does_not_hide_the_slots(path, capsys):
    short = {"name": "bakery", "windows": [[0, 60]], "min_length": 30, "whole_spots": True, "promised": 90}
    path.write_text(json.dumps({"length": 100, "advertisers": [short]}))
    assert main([str(path)]) == 0
    assert re.search(r" 0-30 30-60 [A-Z]", capsys.readouterr().out)


def test_a_terminal_shows_progress_and_ctrl_c_gives_the_best_so_far(path):
    pty = pytest.importorskip("pty")
    path.write_text(json.dumps(radio_day(30).to_dict()))
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "allocation", path, "--json"]
    Gate(path.parent, env := dict(os.environ)).hold_next()
    with subprocess.Popen(command, env=env, stdout=subprocess.PIPE, stderr=terminal) as run:
        os.close(terminal)
        assert b"0%  Ctrl-C" in os.read(screen, 100)
        run.send_signal(signal.SIGINT)
        printed, _ = run.communicate(timeout=60)
    os.close(screen)
    assert (run.returncode, json.loads(printed)["stopped"]) == (0, "cancelled")


def test_a_bad_effort_gets_one_line_and_status_2(path, capsys):
    assert main([str(path), "--effort", "0"]) == 2
    assert capsys.readouterr().err == "effort: expected a number above 0 and at most 1000, got 0.0\n"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "No such file"),
        (b"{", "not JSON"),
        (b"\xff\xff\xff", "not JSON"),
        (b'{"length": "all day", "advertisers": []}', "length: expected whole seconds"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(tmp_path, capsys, content, cause):
    file = tmp_path / "bad.json"
    if content:
        file.write_bytes(content)
    assert main([str(file)]) == 2
    printed = capsys.readouterr()
    [line] = printed.err.splitlines()
    assert cause in line
    assert printed.out == ""
