"""The links between the README and the docs lead somewhere, and the list of commands is true."""

import re
from pathlib import Path

import pytest
from django.core.management import get_commands, load_command_class

ROOT = Path(__file__).parent.parent
README = ROOT / "README.md"
PAGES = sorted((ROOT / "docs").rglob("*.md"))
COMMANDS = sorted(name for name, app in get_commands().items() if app == "scheduler")
FLAG = r"--[a-z-]+"


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.M | re.S)


def anchors(page):
    """The anchors that GitHub makes of a page's headings."""
    headings = re.findall(r"^#+ (.+)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def relative_links(page):
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        yield link, (page.parent / path if path else page).resolve(), anchor


@pytest.mark.parametrize("page", [README, *PAGES], ids=lambda page: str(page.relative_to(ROOT)))
def test_every_relative_link_and_anchor_resolves(page):
    broken = [
        link
        for link, target, anchor in relative_links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert broken == []


def test_the_readme_lists_every_page():
    linked = {target for _, target, _ in relative_links(README)}
    assert [page for page in PAGES if page.resolve() not in linked] == []


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_is_listed_with_flags_that_it_takes(name):
    rows = re.findall(
        r"^\| (`.*?) \| ", (ROOT / "docs/running/commands.md").read_text(encoding="utf-8"), re.M
    )
    usages = re.findall(rf"`{name}\b([^`]*)`", " ".join(rows))
    assert usages
    described = load_command_class("scheduler", name).create_parser("fairslot", name).format_help()
    assert set(re.findall(FLAG, " ".join(usages))) <= set(re.findall(FLAG, described))
