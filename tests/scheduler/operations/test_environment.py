"""Reading the settings. Nothing here connects to a host that it names."""

import os
import ssl
import sys
import tempfile
import traceback
from contextlib import contextmanager
from pathlib import Path
from runpy import run_module

import pytest
from django.core.exceptions import ImproperlyConfigured
from kombu import Connection

NOBODY = 65534


@pytest.fixture
def folder():
    with tempfile.TemporaryDirectory() as name:
        yield Path(name)


@pytest.fixture
def read(monkeypatch, folder):
    """Gives the settings that a process would start with."""

    def read(**variables):
        usual = {"FAIRSLOT_DATA": str(folder), "FAIRSLOT_MAIL_FROM": "traffic@example.org"}
        for name, value in (usual | variables).items():
            monkeypatch.setenv(name, value)
        monkeypatch.delitem(sys.modules, "scheduler.settings", raising=False)
        return run_module("scheduler.settings")

    return read


def refusal(read, **variables):
    with pytest.raises(ImproperlyConfigured) as caught:
        read(**variables)
    assert "\n" not in str(caught.value)
    assert "hunter" not in "".join(traceback.format_exception(caught.value))
    return str(caught.value)


@contextmanager
def unprivileged(folder):
    """Root may write anywhere, so it lends the folder to another user and acts as that one."""
    if os.geteuid() != 0:
        yield
        return
    for path in (folder, *folder.iterdir()):
        os.chown(path, NOBODY, -1)
    os.setresuid(NOBODY, NOBODY, 0)
    try:
        yield
    finally:
        os.setresuid(0, 0, 0)


FAULTY = {
    "FAIRSLOT_URL": {
        "example.org": "must begin with",
        "https://example.org/ads": "only a host and a port",
        "https://me:hunter2@example.org": "only a host and a port",
        "https://example.org:99999": "1 to 65535",
        "https://example.org:0": "1 to 65535",
        "https://my_station.example.org": "letters, digits and hyphens",
        "https://my_café.example.org": "letters, digits and hyphens",
        "https://.example.org": "letters, digits and hyphens",
        "https://:8000": "letters, digits and hyphens",
    },
    "FAIRSLOT_PROXIES": {"nginx": "IP addresses", "10.0.0.0/33": "IP addresses"},
    "FAIRSLOT_SECRET_KEY": {"hunter2\udcff": "UTF-8"},
    "FAIRSLOT_DATA": {"~no-such-user/data": "cannot find", f"{__file__}/data": "Not a directory"},
    "DATABASE_URL": {
        "mysql://u:hunter2@db/x": "must begin with",
        "postgres://u:hunter2@db:port/x": "1 to 65535",
        "postgres://u:hunter2@db:99999/x": "1 to 65535",
        "postgres://u:hunter2/a@db/x": "percent-encode",
        "postgres://u:12/hunter2@db/x": "password seems",
        "postgres://u:a@b/hunter2@db/x": "password seems",
        "postgres://u:12#hunter2@db/x": "password seems",
        "postgres://u:12?hunter2@db/x": "names no database",
        "postgres://u:[hunter2]@db/x": "percent-encode",
        "postgres://u:hunter2@db": "names no database",
        "postgres://u:hunter2@my db/x": "its host",
        "postgres://u:hunter2@db..example.org/x": "its host",
        "postgres://u:hunter2@db/x?ssl_mode=require": "does not know an option",
        "sqlite:////no/such/folder/x.sqlite3": "cannot write in /no/such/folder",
    },
    "REDIS_URL": {
        "cache:6379": "must begin with",
        "redis://host:port/0": "1 to 65535",
        "redis://:hunter2@host:99999/0": "1 to 65535",
        "redis://:hunter2/a@host/0": "percent-encode",
        "redis://:12/hunter2@host/0": "percent-encode",
        "redis://:12#hunter2@host/0": "password seems",
        "redis://:12?hunter2@host/0": "password seems",
        "redis://:12;hunter2@host/0": "percent-encode",
        "redis://my host/0": "its host",
        "redis://host/one": "must be a number",
        "redis://host/-1": "must be a number",
        "redis://host/0?db=1": "cannot use an option",
        "rediss://host/0?ssl_cert_reqs=yes": "required, optional or none",
        "rediss://host/0?ssl_ca_certs=/no/such.pem": "ssl_ca_certs names cannot be read",
        "rediss://host/0?ssl_verify=1": "ssl_ options",
        "redis+socket://": "names no socket",
        "redis+socket:///no/such.sock?virtual_host=one": "must be a number",
    },
    "FAIRSLOT_SMTP_URL": {
        "smtp://me:hunter2@example.org:99999": "1 to 65535",
        "smtp://me:hunter2/a@example.org": "percent-encode",
        "smtp://me:hunter2@mail..example.org": "its host",
    },
}


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [(name, *case) for name, cases in FAULTY.items() for case in cases.items()],
    ids=lambda text: ascii(text.replace(__file__, "file")),
)
def test_a_faulty_value_is_named_without_its_secret(read, name, value, cause):
    message = refusal(read, **{name: value})
    assert message.startswith(f"{name}: ")
    assert cause in message


@pytest.mark.parametrize(
    "sender", ["", "Radio", "Radio, FM <a@example.org>", "a@example.org, b@example.org", "a@example..org"]
)
def test_a_sender_that_no_message_could_have_is_refused(read, sender):
    message = refusal(read, FAIRSLOT_SMTP_URL="smtp://my_mail", FAIRSLOT_MAIL_FROM=sender)
    assert message.startswith("FAIRSLOT_MAIL_FROM: ")


@pytest.mark.parametrize("sender", ['"Radio, FM" <a@example.org>', "Café FM <a@café.example>", "a@localhost"])
def test_a_sender_is_kept_as_written(read, sender):
    assert read(FAIRSLOT_SMTP_URL="smtp://my_mail", FAIRSLOT_MAIL_FROM=sender)["DEFAULT_FROM_EMAIL"] == sender


@pytest.mark.parametrize(
    "url",
    [
        "redis://my_redis:6379/0",
        "redis://",
        "redis://user:a%2Fb@c@[::1]/15",
        "redis://cache.example.org./?connect_timeout=3",
        "redis://one/0;redis://two/0",
        "redis+socket://:password@/no/such.sock?virtual_host=2",
    ],
)
def test_a_sound_redis_address_is_kept_as_written(read, url):
    assert read(REDIS_URL=url)["REDIS_URL"] == url


@pytest.mark.parametrize(
    ("query", "tls"),
    [
        ("", {"ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_check_hostname": True}),
        ("?ssl_check_hostname=false", {"ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_check_hostname": False}),
        ("?ssl_cert_reqs=CERT_NONE", {"ssl_cert_reqs": ssl.CERT_NONE}),
    ],
)
def test_tls_to_redis_is_verified_unless_the_address_says_otherwise(read, query, tls):
    connection = Connection(read(REDIS_URL=f"rediss://:a%2Fb@my_redis/3{query}")["REDIS_URL"])
    assert (connection.ssl, connection.password, connection.virtual_host) == (tls, "a/b", "3")


@pytest.mark.parametrize(
    ("url", "host", "password"),
    [
        ("postgres:///fairslot", "", ""),
        ("postgresql://u:a%2Fb@c@my_db:6432/fairslot", "my_db", "a/b@c"),
        ("postgres://%2Fno%2Fsuch/fairslot", "/no/such", ""),
        ("postgres://one,two/fairslot?target_session_attrs=read-write&assume_role=x", "one,two", ""),
        ("postgres://[::1]/fairslot?user=me@cloud&sslrootcert=/ca.pem&currentSchema=radio", "::1", ""),
    ],
)
def test_a_sound_database_address_is_read(read, url, host, password):
    found = read(DATABASE_URL=url)["DATABASES"]["default"]
    assert (found["NAME"], found["HOST"], found["PASSWORD"]) == ("fairslot", host, password)


def test_a_missing_driver_is_named(read, monkeypatch):
    for driver in ("psycopg", "psycopg2"):
        monkeypatch.setitem(sys.modules, driver, None)
    assert "pip install '.[production]'" in refusal(read, DATABASE_URL="postgres:///fairslot")


@pytest.mark.parametrize(
    ("url", "sent"),
    [
        ("http://Airtime.Example.org:8080/", "airtime.example.org:8080"),
        ("http://Café.example", "xn--caf-dma.example"),
        ("http://straße.example", "xn--strae-oqa.example"),
        ("http://example.org.", "example.org"),
        ("http://[2001:db8::1]:8000", "[2001:db8::1]:8000"),
    ],
)
def test_the_public_host_is_served_as_a_browser_sends_it(read, client, db, settings, url, sent):
    found = read(FAIRSLOT_URL=url)
    settings.ALLOWED_HOSTS = found["ALLOWED_HOSTS"]
    assert [found["PUBLIC_URL"]] == found["CSRF_TRUSTED_ORIGINS"] == [f"http://{sent}"]
    assert client.get("/sign-in/", headers={"Host": sent}).status_code == 200


def test_the_proxy_can_be_ruled_out(read):
    assert read(FAIRSLOT_URL="http://example.org", FAIRSLOT_PROXIES="none")["TRUSTED_PROXIES"] == []


@pytest.mark.parametrize("content", [b"", b"\n", b"\xff\xfe"])
def test_a_key_file_without_a_key_is_refused_and_kept(read, folder, content):
    (folder / "secret-key").write_bytes(content)
    assert "secret-key holds no key" in refusal(read)
    assert (folder / "secret-key").read_bytes() == content


class TestPermissions:
    @pytest.fixture
    def read(self, read, folder):
        """Reads as a user other than root, who may be unable to reach the code itself."""
        code = compile(Path(read()["__file__"]).read_text(), "settings.py", "exec")

        def read_unprivileged():
            with unprivileged(folder):
                exec(code, found := {"__file__": str(folder / "settings.py")})
            return found

        return read_unprivileged

    @pytest.mark.parametrize(
        ("name", "mode", "message"),
        [
            ("", 0o500, "FAIRSLOT_DATA: cannot write in {}."),
            ("fairslot.sqlite3", 0o400, "FAIRSLOT_DATA: cannot write to {}."),
            ("broker.sqlite3", 0o400, "FAIRSLOT_DATA: cannot write to {}."),
            (
                "secret-key",
                0,
                "FAIRSLOT_SECRET_KEY: it is not set, and {} cannot be used: Permission denied.",
            ),
        ],
    )
    def test_what_cannot_be_used_is_named(self, read, folder, name, mode, message):
        (folder / name).touch()
        (folder / name).chmod(mode)
        assert refusal(read).startswith(message.format(folder / name))

    def test_a_folder_that_nothing_is_written_to_may_be_read_only(self, read, folder, monkeypatch):
        monkeypatch.setenv("DATABASE_URL", "postgres://my_db/fairslot")
        monkeypatch.setenv("REDIS_URL", "redis://my_redis/0")
        folder.chmod(0o500)
        assert read()["SECRET_KEY"] == (folder / "secret-key").read_text()
