import re
import subprocess
import sys
import sysconfig
import venv
import zipfile
from importlib.metadata import Distribution, distribution
from pathlib import Path

import pytest
from django.conf import settings
from packaging.requirements import Requirement

from tests.programs import ROOT, Process


def needed_by(package, extras):
    """Every installed distribution that pip would bring in for this one."""
    for requirement in map(Requirement, package.requires or []):
        if not requirement.marker or any(requirement.marker.evaluate({"extra": e}) for e in ["", *extras]):
            yield (found := distribution(requirement.name))
            yield from needed_by(found, requirement.extras)


@pytest.fixture(scope="session")
def wheel_python(tmp_path_factory):
    """A Python with Fairslot's wheel and only what that declares, so no test library can fill a gap."""
    folder = tmp_path_factory.mktemp("wheel")
    venv.create(folder, symlinks=True)
    site = Path(sysconfig.get_path("purelib", "venv", {"base": folder}))
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True
    )
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        assert not [name for name in wheel.namelist() if "__pycache__" in name]  # compiled code is kept there
        wheel.extractall(site)
    for compiled in ROOT.glob("allocation/**/*.nb[ic]"):  # numba ignores any that does not match the source
        (copy := site / compiled.relative_to(ROOT)).parent.mkdir(exist_ok=True)
        copy.write_bytes(compiled.read_bytes())
    extras = ["production"] if settings.TEST_DATABASE == "postgresql" else []
    for package in needed_by(Distribution.at(next(site.glob("*.dist-info"))), extras):
        for name in {file.parts[0] for file in package.files} - {".."}:
            if not (site / name).exists():
                (site / name).symlink_to(package.locate_file(name))
    return folder / "bin" / "python"


@pytest.fixture
def from_wheel(installation, wheel_python):
    installation.program = [wheel_python, "-m", "scheduler"]
    for shortcut in ("PYTHONPATH", "CELERY_SKIP_CHECKS"):
        installation.env.pop(shortcut, None)


@pytest.fixture
def gunicorn(installation):
    """Starts the web server with the documented command."""

    def start(target):
        command = re.search(r"`(gunicorn .*?)`", (ROOT / "docs/running/deployment.md").read_text())[1]
        words = command.replace(":8000", f":{target.port}").split()
        env = target.env | {"HOME": str(target.folder)}
        server = Process([sys.executable, "-m", *words], target.folder / "web.log", env=env, cwd=ROOT)
        installation.processes.append(server)
        return server

    return start
