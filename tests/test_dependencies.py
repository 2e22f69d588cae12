import tomllib
from importlib.metadata import version

import pytest
from packaging.requirements import Requirement

from tests.programs import ROOT

DECLARED = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]


def is_allowed(name, release, system="linux", machine="x86_64"):
    platform = {"sys_platform": system, "platform_machine": machine}
    return all(
        release in wanted.specifier
        for wanted in map(Requirement, DECLARED)
        if wanted.name == name and (not wanted.marker or wanted.marker.evaluate(platform))
    )


def test_an_untested_series_of_numba_is_not_installed():
    assert is_allowed("numba", version("numba"))
    assert not is_allowed("numba", "0.69.0")


@pytest.mark.parametrize(("machine", "takes_later"), [("x86_64", False), ("arm64", True)])
def test_an_intel_mac_gets_the_last_numba_that_has_a_wheel_for_it(machine, takes_later):
    assert is_allowed("numba", "0.62.1", "darwin", machine)
    assert is_allowed("numba", "0.63.0", "darwin", machine) == takes_later


def test_django_is_recent_enough_for_the_newest_python():
    assert (is_allowed("django", "5.2.7"), is_allowed("django", "5.2.8")) == (False, True)
