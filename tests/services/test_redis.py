"""Redis over TLS, and Redis shared with another application."""

import subprocess
from contextlib import closing

import pytest
from celery import Celery
from kombu import Connection
from redis import Redis
from redis.exceptions import ConnectionError as RedisConnectionError

from scheduler.environment.broker import redis_url
from tests.programs import Process, free_port, need, wait_until
from tests.services.running import DAY


@pytest.fixture(scope="module")
def tls_redis(tmp_path_factory):
    """Gives the port of a server whose self-signed certificate is for 127.0.0.1, and that certificate."""
    folder, port = tmp_path_factory.mktemp("tls"), free_port()
    making = (
        "req -x509 -newkey rsa:2048 -nodes -days 2 -keyout key.pem -out cert.pem "
        "-subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    )
    subprocess.run([need("openssl"), *making.split()], cwd=folder, check=True, capture_output=True)
    serving = (
        f"--bind 127.0.0.1 --port 0 --tls-port {port} --tls-auth-clients no "
        "--tls-cert-file cert.pem --tls-key-file key.pem"
    )
    server = Process([need("redis-server"), *serving.split(), "--save", ""], folder / "redis.log", cwd=folder)
    try:
        server.wait_for("Ready to accept connections")
        yield port, folder / "cert.pem"
    finally:
        server.kill()


@pytest.fixture
def ping(tls_redis, monkeypatch):
    def ping(url):
        monkeypatch.setenv("REDIS_URL", url.format(*tls_redis))
        with Connection(redis_url()) as connection:
            return connection.channel().client.ping()

    return ping


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("rediss://127.0.0.1:{}/0", "self.signed certificate"),
        ("rediss://127.1:{}/0?ssl_ca_certs={}", "mismatch"),  # the same server under another name
    ],
)
def test_a_doubtful_certificate_is_refused(ping, url, cause):
    with pytest.raises(RedisConnectionError, match=cause):
        ping(url)


@pytest.mark.parametrize("query", ["ssl_ca_certs={}", "ssl_cert_reqs=none"])
def test_a_certificate_is_accepted_when_the_address_says_so(ping, query):
    assert ping("rediss://127.0.0.1:{}/0?" + query)


@pytest.mark.one_database
def test_another_application_keeps_its_tasks_and_an_earlier_release_loses_no_run(
    installation, migrated, redis
):
    def shell(code):
        return installation.run("shell", "-v0", "-c", code).strip()

    def foreign_keys():
        return {key: store.dump(key) for key in store.scan_iter() if not key.startswith(b"fairslot:")}

    run = shell(
        f"from tests.services.seed import *; seed('{DAY}');"
        "from scheduler.models import Channel; from scheduler.workflows.planning.queueing import queue;"
        f"days = [date.fromisoformat('{DAY}')];"
        "[run] = queue(Channel.objects.get(), days, 'moving-knife', wake_workers=False);"
        "print(run.pk)"
    )
    with Celery(broker=redis.url, set_as_current=False) as other:
        other.send_task("shop.send_invoice")
        other.send_task("scheduler.plan", args=[int(run)])  # where release 0.1.0 left its messages

    with closing(Redis.from_url(redis.url)) as store:
        # A task that the other application took long ago, and has yet to finish.
        store.hset("unacked", "tag", '[{"properties": {"delivery_info": {}}, "headers": {}}, "", "celery"]')
        store.zadd("unacked_index", {"tag": 1})
        before = foreign_keys()
        installation.start("worker")
        status = f"from scheduler.models import Schedule; print(Schedule.objects.get(pk={run}).status)"
        wait_until(lambda: shell(status) == "draft")
        assert (store.llen("celery"), foreign_keys()) == (2, before)
