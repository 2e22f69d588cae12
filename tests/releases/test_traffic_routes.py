"""The addresses that release e7919e9 added, on its station. Add to these, but take nothing away."""

import pytest
from django.urls import resolve

from tests.releases.outside import Site
from tests.releases.stored import Release

RELEASE = Release("e7919e9")

PAGES = """
/today/
/station/
/api-tokens/
/advertisements/
/advertisements/1/
/advertisements/1/audio/
/advertisers/1/advertisements/
/advertisers/1/statement/
/advertisers/1/take-off/
/channels/am/
/channels/am/aired/?from=2027-03-15
/channels/am/blocks/
/channels/am/for-sale/?span=month
/requests/7/take-off/
/schedules/18/slots/8400/places/
"""
ACTIONS = """
/advertisements/7/approve/
/advertisements/7/decline/
/advertisements/7/withdraw/
/api-tokens/1/revoke/
/blocks/1/remove/
/channels/am/aired/make-good/
/channels/am/aired/mark/
/channels/am/plan/
/channels/am/studio-link/
/invitations/1/revoke/
/password-links/1/revoke/
/requests/7/renew/
/requests/7/write-off/
/schedules/16/unapprove/
/schedules/18/slots/8400/move/
/schedules/18/undo/
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("routes"), RELEASE.facts["now"]) as site:
        RELEASE.copy_database_to(site.folder / "data")
        site.run("migrate")
        yield site


@pytest.fixture(scope="module")
def operator(site):
    return site.sign_in()


@pytest.mark.parametrize("path", PAGES.split())
def test_a_page_opens_for_an_operator(site, operator, path):
    assert operator.session.get(site.url + path, allow_redirects=False).status_code == 200


def test_every_stored_request_and_version_opens(site, operator):
    for table in ("request", "schedule"):
        for row in site.rows(table):
            if not row.get("withdrawn_at"):
                assert operator.session.get(f"{site.url}/{table}s/{row['id']}/").status_code == 200, row["id"]


@pytest.mark.parametrize("path", ["/api/v1/docs", "/api/v1/openapi.json", RELEASE.facts["studio"]])
def test_a_public_page_opens(site, path):
    assert site.visit().session.get(site.url + path, allow_redirects=False).status_code == 200


@pytest.mark.parametrize("path", ACTIONS.split())
def test_a_button_keeps_its_address(path):
    assert resolve(path).url_name
