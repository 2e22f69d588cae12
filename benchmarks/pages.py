"""python -m benchmarks.pages: how long the server takes to render the pages of a busy channel."""

import gc
from collections import defaultdict
from datetime import date, timedelta
from statistics import median
from time import perf_counter

from benchmarks.scratch import scratch_installation

ROUNDS = 20


def main() -> None:
    from benchmarks.busy_channel import add_busy_channel, draft_for, operator_client, pages_around
    from scheduler.workflows.review import approval

    on = date.today() + timedelta(days=2)
    channel = add_busy_channel("one", on, on + timedelta(days=30))
    approval.approve(draft_for(channel, on))
    draft, client = draft_for(channel, on), operator_client()
    gc.freeze()  # a web process does not hold the planner's objects, and so never has to collect them

    print(f"{draft.shares.count()} advertisers, {draft.slots.count()} slots\n")
    print("| Page | Median, ms | Slowest, ms |\n| --- | --- | --- |")
    pages, times = pages_around(draft), defaultdict(list)
    for _ in range(ROUNDS):  # the pages take turns, so that the machine's other work slows them alike
        for name, url in pages.items():
            began = perf_counter()
            if client.get(url).status_code != 200:
                raise SystemExit(f"{url} failed")
            times[name].append(1000 * (perf_counter() - began))
    for name, own in times.items():
        print(f"| {name} | {median(own):.0f} | {max(own):.0f} |")


if __name__ == "__main__":
    with scratch_installation():
        main()
