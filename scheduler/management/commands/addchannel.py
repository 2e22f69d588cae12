from argparse import ArgumentParser
from typing import Any

from scheduler.errors import Refused
from scheduler.forms.channels import ChannelForm
from scheduler.management.base import StationCommand
from scheduler.workflows.station.channels import save_channel, zone_advice

# What the command line calls each of the form's fields.
ARGUMENTS = {
    "slug": "SLUG",
    "time_zone": "--time-zone",
    "day_start": "--day-start",
    "name": "--name",
    "separation": "--separation",
    "spot_lengths": "--spot-lengths",
    "plan_ahead": "--plan-ahead",
    "auto_approve": "--auto-approve",
}


class Command(StationCommand):
    help = "Add a channel."
    creates_database = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("slug", metavar="SLUG", help="a short name for commands and addresses")
        parser.add_argument("--time-zone", required=True, metavar="ZONE", help="such as Europe/Paris")
        parser.add_argument("--day-start", default="06:00", metavar="HH:MM", help="06:00 by default")
        parser.add_argument("--name", help="the name that people see; the short name by default")
        parser.add_argument(
            "--separation", metavar="MINUTES", help="the least time between one advertiser's spots"
        )
        parser.add_argument("--spot-lengths", metavar="LIST", help="those that it sells, such as 15,30,60")
        parser.add_argument("--plan-ahead", metavar="DAYS", help="keep so many days planned, from today on")
        parser.add_argument(
            "--auto-approve", action="store_true", help="approve drafts that need no judgement"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        form = ChannelForm(options | {"name": options["name"] or options["slug"]})
        if not form.is_valid():
            faults = (f"{ARGUMENTS[name]}: {errors[0]}" for name, errors in form.errors.items())
            raise Refused(" ".join(faults))
        save_channel(form.instance)
        if advice := zone_advice(form.instance.time_zone):
            self.tell(f"Warning: {advice}")
        self.stdout.write(f"Added {form.instance}.")
