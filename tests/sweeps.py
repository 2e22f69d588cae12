import pytest


def mostly_slow(cases, but):
    """Parameters for a costly test: `make test` runs one case, and `make test-all` every one."""
    return [pytest.param(case, marks=[] if case == but else [pytest.mark.slow]) for case in cases]
