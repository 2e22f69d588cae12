from argparse import ArgumentParser
from typing import Any

from scheduler.management.base import StationCommand, add_account_argument, find_account
from scheduler.workflows.people import api_tokens


class Command(StationCommand):
    help = "Print a new token, with which a program can use the API as an account. It is shown only once."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_account_argument(parser)
        parser.add_argument("--name", default="", help="what the token is for")
        parser.add_argument(
            "--playout", action="store_true", help="let it only fetch what is to air and report what did"
        )

    def handle(self, *args: Any, email: str, name: str, playout: bool, **options: Any) -> None:
        self.stdout.write(api_tokens.add(find_account(email), name, playout))
