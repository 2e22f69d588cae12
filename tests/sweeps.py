import pytest


def mostly_slow(cases, but, marks=()):
    """Parameters for a costly test: `make test` runs one case, and `make test-all` every one.

    The other cases also get `marks`.
    """
    return [pytest.param(case, marks=[] if case == but else [pytest.mark.slow, *marks]) for case in cases]
