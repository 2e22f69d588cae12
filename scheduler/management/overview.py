"""What `fairslot help` prints."""

from textwrap import fill

from django.core.management import ManagementUtility, load_command_class

STATION_COMMANDS = {
    "Getting started": ["serve", "addoperator", "addchannel"],
    "Running the station": ["load", "plan", "approve", "export", "feeds"],
    "Changing approved days": ["block", "takeoff", "unapprove"],
    "Letting programs in": ["addtoken", "revoketoken"],
    "Looking after the server": ["backup", "restore", "migrate", "check", "worker", "periodic"],
}


class StationUtility(ManagementUtility):
    def main_help_text(self, commands_only: bool = False) -> str:
        """Django would list the station's commands among thirty of its own."""
        if commands_only:
            return super().main_help_text(commands_only)
        lines = [f"Usage: {self.prog_name} COMMAND [OPTIONS]"]
        for heading, names in STATION_COMMANDS.items():
            lines += ["", f"{heading}:", *map(_line, names)]
        return "\n".join(
            [
                *lines,
                "",
                f"`{self.prog_name} help COMMAND` explains one command.",
                f"Django's own commands work too: `{self.prog_name} help --commands` lists them all.",
            ]
        )


def _line(name: str) -> str:
    first_sentence = load_command_class("scheduler", name).help.partition(". ")[0].removesuffix(".")
    return fill(first_sentence, 79, initial_indent=f"  {name:<13}", subsequent_indent=" " * 15)
