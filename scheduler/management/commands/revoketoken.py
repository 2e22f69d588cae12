from argparse import ArgumentParser
from typing import Any

from scheduler.errors import Refused
from scheduler.management.base import StationCommand, add_account_argument, find_account
from scheduler.workflows.people import api_tokens


class Command(StationCommand):
    help = "Revoke one of an account's API tokens, or all of them."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_account_argument(parser)
        which = parser.add_mutually_exclusive_group()
        which.add_argument("--name", default="", help="the token's name")
        which.add_argument("--all", action="store_true", help="revoke all of the account's tokens")

    def handle(self, *args: Any, email: str, name: str, **options: Any) -> None:
        user = find_account(email)
        tokens = user.api_tokens.all()
        revoked = api_tokens.revoke(tokens if options["all"] else tokens.filter(name=name))
        if not revoked:
            names = ", ".join(f"“{token.name}”" for token in tokens)
            raise Refused(
                f"Nothing was revoked. Give --all, or --name with one of: {names}."
                if names
                else f"{user} has no tokens."
            )
        for token in revoked:
            self.stdout.write(f"Revoked the {token}.")
