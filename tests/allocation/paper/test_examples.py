"""Each of the paper's modules names the paper, and has an example that runs."""

import doctest
from importlib import import_module
from pkgutil import iter_modules

import pytest

from allocation import paper

# The refusals are about the station's rules, which the paper does not have.
MODULES = [f"{paper.__name__}.{m.name}" for m in iter_modules(paper.__path__) if m.name != "refusals"]


@pytest.mark.parametrize("name", [paper.__name__, *MODULES])
def test_the_module_names_the_paper_and_its_example_runs(name):
    module = import_module(name)
    assert "Towards More Expressive Cake Cutting" in module.__doc__
    failed, attempted = doctest.testmod(module, verbose=False)
    assert attempted
    assert not failed
