"""python -m benchmarks.pages: how long the server takes to render the pages of a busy channel."""

from datetime import date, timedelta
from statistics import median
from time import perf_counter

from benchmarks.scratch import scratch_installation

ROUNDS = 20


def main() -> None:
    from django.test import Client

    from benchmarks.busy_channel import add_busy_channel
    from scheduler.workflows import accounts, approval, planning, runs

    on = date.today() + timedelta(days=2)
    channel = add_busy_channel("one", on, on + timedelta(days=30))
    for approved in (True, False):
        [schedule] = planning.queue(channel, [on], effort="quick", wake_workers=False)
        runs.run(schedule.pk)
        if approved:
            approval.approve(schedule)
    advertiser = schedule.shares.earliest("pk").advertiser
    client = Client(headers={"host": "localhost"})
    client.force_login(accounts.create_user("operator@example.org", "unused", None))

    print(f"{schedule.shares.count()} advertisers, {schedule.slots.count()} slots\n")
    print("| Page | Median, ms | Slowest, ms |\n| --- | --- | --- |")
    pages = {
        "Review": schedule.get_absolute_url(),
        "Daily log": f"{schedule.get_absolute_url()}log/",
        "Week board": channel.get_absolute_url(),
        "My airtime": advertiser.get_absolute_url(),
        "Request form": advertiser.requests.get().get_absolute_url(),
    }
    for name, url in pages.items():
        times = []
        for _ in range(ROUNDS):
            began = perf_counter()
            if client.get(url).status_code != 200:
                raise SystemExit(f"{url} failed")
            times.append(1000 * (perf_counter() - began))
        print(f"| {name} | {median(times):.0f} | {max(times):.0f} |")


if __name__ == "__main__":
    with scratch_installation():
        main()
