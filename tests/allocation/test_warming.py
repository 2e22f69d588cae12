import subprocess
import sys

from tests.programs import ROOT

CODE = """
import gc, importlib, pkgutil
from numba.core.dispatcher import Dispatcher
import allocation
from allocation import Advertiser, Problem, allocate
from allocation.warming import warm_up

warm_up()
for module in pkgutil.walk_packages(allocation.__path__, "allocation."):
    importlib.import_module(module.name)
entry_points = [
    found for found in gc.get_objects() if type(found) in Dispatcher.__subclasses__()
    and found.__module__.startswith("allocation.") and found.targetoptions.get("nogil")
]
def versions():
    return {len(entry_point.signatures) for entry_point in entry_points}
print(versions())

breaks = [(start, start + 120) for start in range(0, 86400, 3600)]
for cap, mixed in ((120, False), (None, False), (None, True)):
    shops = [
        Advertiser(f"Shop {n}", [(3000 * n, 50000 + 3000 * n)], (15, 30, 45)[n % 3], max_total=cap,
                   whole_spots=not (mixed and n == 7), promised=90 * (n == 1), separation=600 * (n == 2))
        for n in range(8)
    ]
    allocate(Problem(86400, shops, breaks), effort=0.05)
print(versions())
"""


def test_warming_readies_every_entry_point_and_real_days_compile_nothing_more():
    done = subprocess.run([sys.executable, "-c", CODE], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout.split() == ["{1}", "{1}"], done.stderr
