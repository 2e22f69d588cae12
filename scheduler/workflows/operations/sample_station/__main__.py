"""Fills the installation and prints the password, in a process that can set its clock back and plan."""

import gc
from contextlib import suppress

import django

if __name__ == "__main__":
    with suppress(KeyboardInterrupt):
        django.setup()
        from allocation.warming import warm_up
        from scheduler.workflows.operations.sample_station.station import create_station

        warm_up()
        gc.freeze()  # or every full collection would go through all of the compiler's objects
        print(create_station())
