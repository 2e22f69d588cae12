"""No invitation or password link outlives the authority of whoever made it."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.contrib.sessions.models import Session
from django.db import connection, transaction
from django.test import Client
from django.urls import reverse

from scheduler.errors import Refused
from scheduler.models import Advertiser, Invitation, PasswordLink, TrailEntry, User
from scheduler.workflows.operations import periodic_jobs
from scheduler.workflows.people import account_links, accounts
from tests.programs import wait_until
from tests.scheduler.builders import PASSWORD
from tests.scheduler.pages import soup, words

NEW = {"new_password1": "a new secret", "new_password2": "a new secret"}


@pytest.fixture
def baker(sign_in):
    return sign_in(Advertiser.objects.create(name="Bakery"))


@pytest.fixture
def leaver(db):
    client = Client()
    client.user = accounts.create_user("leaver@example.org", PASSWORD, None)
    client.force_login(client.user)
    return client


def make(client, route, *args, **form):
    return soup(client.post(reverse(route, args=args), form)).select_one("#link")["value"]


def works(link):
    return "no longer works" not in words(Client().get(link, follow=True), "h1")


def changes():
    return [(entry.user and entry.user.email, entry.text) for entry in TrailEntry.objects.reverse()]


def test_switching_an_operator_off_revokes_their_links_for_good(operator, leaver, baker, fairslot):
    def links_by(client):
        return [
            make(client, "invite-operator"),
            make(client, "invite", baker.user.advertiser_id),
            make(client, "reset-link", baker.user.pk),
        ]

    theirs, others = links_by(leaver), [*links_by(operator), fairslot("addoperator").strip()]
    assert all(map(works, theirs))
    page = operator.post(reverse("switch-off", args=[leaver.user.pk]), follow=True)
    assert words(page, "[role=status]") == "leaver@example.org can no longer sign in. 3 links were revoked."
    operator.post(reverse("switch-on", args=[leaver.user.pk]))
    assert not any(map(works, theirs))
    assert all(map(works, others))


def test_an_account_that_is_switched_off_keeps_and_gets_no_password_link(operator, baker):
    link = accounts.reset_path(baker.user)
    operator.post(reverse("switch-off", args=[baker.user.pk]))
    page = operator.post(reverse("reset-link", args=[baker.user.pk]), follow=True)
    assert "is switched off. Switch it on first." in words(page)
    operator.post(reverse("switch-on", args=[baker.user.pk]))
    assert (works(link), account_links.open_links()) == (False, [])


def overlapping(first, second):
    """Start `second` while `first` has not committed. Returns the refusal that `second` met, if any."""

    def run():
        try:
            second()
        except Refused as refusal:
            return str(refusal)
        finally:
            connection.close()

    def is_waiting():
        if connection.vendor == "sqlite":  # which has one writer at a time
            return True
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1 FROM pg_locks WHERE pg_backend_pid() = ANY(pg_blocking_pids(pid))")
            return cursor.fetchone()

    with ThreadPoolExecutor() as pool, transaction.atomic():
        first()
        outcome = pool.submit(run)
        wait_until(lambda: outcome.done() or is_waiting())
    return outcome.result()


@pytest.mark.django_db(transaction=True)
class TestAtTheSameMoment:
    @pytest.fixture
    def switch_off(self, operator, leaver):
        return lambda: accounts.switch(leaver.user, on=False, by=operator.user)

    @pytest.fixture(params=["invitation", "password link"])
    def make_link(self, request, operator, leaver):
        if request.param == "invitation":
            return lambda: accounts.invite(None, by=leaver.user)
        return lambda: accounts.reset_path(operator.user, by=leaver.user)

    def test_a_link_made_just_before_the_switch_is_revoked(self, make_link, switch_off):
        assert (overlapping(make_link, switch_off), account_links.open_links()) == (None, [])

    def test_no_link_is_made_just_after(self, make_link, switch_off):
        assert overlapping(switch_off, make_link) == "Your own account has been switched off."
        assert account_links.open_links() == []

    def test_no_link_is_used_just_after(self, make_link, switch_off):
        def use():
            if isinstance(link, Invitation):
                accounts.join(link, "new@example.org", PASSWORD)
            else:
                accounts.reset_password(link, "hash")

        make_link()
        [link] = account_links.open_links()
        assert "no longer works" in overlapping(switch_off, use)
        assert [user.check_password(PASSWORD) for user in User.objects.all()] == [True, True]

    def test_a_change_of_password_does_not_undo_the_switch(self, leaver, switch_off):
        assert "switched off" in overlapping(
            switch_off, lambda: accounts.change_password(leaver.user, "hash")
        )
        assert not account_links.is_switched_on(leaver.user)

    def test_two_first_run_links_make_one_operator(self):
        accounts.invite_first_operator()
        first = Invitation.objects.get()
        second = Invitation.objects.create(digest="other", origin=first.origin, expires_at=first.expires_at)
        refusal = overlapping(
            lambda: accounts.join(first, "a@example.org", PASSWORD),
            lambda: accounts.join(second, "b@example.org", PASSWORD),
        )
        assert ("no longer works" in refusal, User.objects.count()) == (True, 1)


def test_a_restart_replaces_the_first_run_link(db):
    links = [accounts.invite_first_operator() for _ in range(3)]
    assert list(map(works, links)) == [False, False, True]
    assert (Invitation.objects.count(), len(changes())) == (1, 1)


def test_the_first_run_link_dies_with_the_first_operator_but_addoperator_works_on(client, fairslot):
    first_run = accounts.invite_first_operator()
    for name, link in [(name, fairslot("addoperator").strip()) for name in "ab"]:
        client.post(link, {"email": f"{name}@example.org", "password": PASSWORD})
        assert (works(first_run), accounts.invite_first_operator()) == (False, None)
    assert User.objects.filter(is_operator=True).count() == 2


def test_an_archived_advertiser_has_no_open_invitation(baker):
    bakery = baker.user.advertiser
    link, other = accounts.invite(bakery), accounts.invite(None)
    Advertiser.objects.update(archived=True)
    assert not works(link)
    account_links.revoke_invitations(bakery)
    Advertiser.objects.update(archived=False)
    assert (works(link), works(other)) == (False, True)


@pytest.mark.parametrize("event", ["reset", "change", "sign-in", "a day"])
def test_what_ends_a_password_link(baker, client, set_now, event):
    link = accounts.reset_path(baker.user)
    if event == "reset":
        client.post(client.get(accounts.reset_path(baker.user)).url, NEW)
    elif event == "change":
        baker.post(reverse("password"), {"old_password": PASSWORD, **NEW})
    elif event == "sign-in":
        set_now("2027-01-01T00:01Z")
        client.login(username=baker.user.email, password=PASSWORD)
    else:
        set_now("2027-01-01T23:59Z")
        assert works(link)
        set_now("2027-01-02T00:00Z")
    assert (works(link), account_links.open_links()) == (False, [])


def test_a_change_of_password_signs_out_every_other_browser(baker, client):
    client.force_login(baker.user)
    page = baker.post(reverse("password"), {"old_password": PASSWORD, **NEW}, follow=True)
    assert (words(page, "h1"), words(client.get("/", follow=True), "h1")) == ("Bakery", "Sign in")
    assert client.login(username=baker.user.email, password="a new secret")


def test_a_password_link_fits_one_account(operator, baker):
    own, other = (accounts.reset_path(client.user).split("/") for client in (baker, operator))
    assert not works(f"/password/{other[2]}/{own[3]}/")
    assert not works(f"/password/{own[2]}/set-password/")


def test_open_links_are_listed_and_revoked_one_by_one(operator, leaver, baker):
    links = [
        make(leaver, "reset-link", baker.user.pk),
        make(operator, "invite", baker.user.advertiser_id, email="new@example.org"),
    ]
    page = operator.get(reverse("people"))
    assert words(page, "#open-links .name") == (
        f"Password link for {baker.user} Made by leaver@example.org. Works until Sat 2 Jan 2027, 00:00 UTC. "
        "Invitation for Bakery (new@example.org) Made by operator@example.org. "
        "Works until Fri 15 Jan 2027, 00:00 UTC."
    )
    for link, form in zip(links, soup(page).select("#open-links form"), strict=True):
        assert works(link)
        page = operator.post(form["action"], follow=True)
        assert "no longer works" in words(page, "[role=status]")
        assert not works(link)
        assert "already stopped working" in words(operator.post(form["action"], follow=True), "[role=alert]")


def test_links_and_passwords_appear_in_changes(operator, leaver, client):
    client.post(make(leaver, "invite-operator"), {"email": "new@example.org", "password": PASSWORD})
    new = User.objects.get(email="new@example.org")
    client.post(client.get(make(leaver, "reset-link", new.pk)).url, NEW)
    accounts.reset_path(leaver.user)
    leaver.post(reverse("password"), {"old_password": PASSWORD, **NEW})
    make(leaver, "invite-operator")
    operator.post(Invitation.objects.open().get().revoke_path)
    visitor = "a visitor to the “Forgotten password” page"
    assert [(who and who.partition("@")[0], text) for who, text in changes()] == [
        ("leaver", "Made an invitation for an operator."),
        ("new", "Joined with the invitation for an operator, made by leaver@example.org."),
        ("leaver", "Made a password link for new@example.org."),
        (
            "new",
            "Chose a new password with the password link for new@example.org, made by leaver@example.org.",
        ),
        (None, f"Made a password link for leaver@example.org, asked for by {visitor}."),
        ("leaver", "Changed the password of leaver@example.org."),
        ("leaver", f"Revoked the password link for leaver@example.org, made by {visitor}."),
        ("leaver", "Made an invitation for an operator."),
        ("operator", "Revoked the invitation for an operator, made by leaver@example.org."),
    ]


def test_no_token_is_stored_even_in_a_session(operator, baker, client):
    links = [make(operator, "invite-operator"), make(operator, "reset-link", baker.user.pk)]
    form = client.get(links[1]).url
    rows = [list(model.objects.values()) for model in (Invitation, PasswordLink, TrailEntry)]
    stored = json.dumps([rows, [session.get_decoded() for session in Session.objects.all()]], default=str)
    assert not any(link.split("/")[-2] in stored + form for link in links)


def test_only_dead_links_are_forgotten(operator, baker, set_now):
    def make_both():
        return [accounts.invite(None), accounts.reset_path(baker.user)]

    make_both()
    set_now("2027-02-01T00:00Z")
    for end in (account_links.use, lambda link: account_links.revoke(type(link), link.pk, operator.user)):
        make_both()
        for link in account_links.open_links():
            end(link)
    live = make_both()
    periodic_jobs.one_round()
    assert (Invitation.objects.count(), PasswordLink.objects.count()) == (1, 1)
    assert all(map(works, live))
