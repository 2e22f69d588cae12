"""What someone new to Fairslot types first."""

import re
import subprocess

import pytest

from tests.programs import ROOT, need
from tests.services.forms import PASSWORD, Visitor


@pytest.mark.one_database
def test_help_lists_the_stations_commands_and_creates_nothing(installation):
    ours = {path.stem for path in (ROOT / "scheduler/management/commands").glob("[a-z]*.py")}
    overview = installation.run("help")
    assert set(re.findall(r"^  (\w+) +[A-Z]", overview, re.M)) == ours - {"createsuperuser"}
    assert installation.run() == overview
    assert set(installation.run("help", "--commands").split()) > {*ours, "shell"}
    assert not list(installation.folder.rglob("*.sqlite3"))


def test_createsuperuser_makes_an_operator(installation):
    installation.env["DJANGO_SUPERUSER_PASSWORD"] = PASSWORD
    command = ["createsuperuser", "--noinput", "--email", "Owner@example.org"]
    installation.run(*command)
    assert "is already taken" in installation.attempt(*command).stderr
    installation.serve()
    visitor = Visitor(f"{installation.url}/changes/")
    visitor.press("Sign in", username="owner@example.org", password=PASSWORD)
    assert "Made the operator's account owner@example.org" in visitor.words


def test_the_demo_installs_no_test_tools(tmp_path):
    def installs(target):
        command = [need("make"), "--dry-run", target, f"VENV={tmp_path}"]
        steps = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
        return re.findall(r"pip install --quiet (.*)", steps)

    assert (installs("demo"), installs("test")) == (["-e ."], ["-e .", "-r requirements.txt"])
