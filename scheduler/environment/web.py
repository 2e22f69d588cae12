"""Where people reach Fairslot, and through which proxies."""

import re
from ipaddress import IPv4Network, IPv6Network, ip_network
from urllib.parse import urlsplit

import idna

from scheduler.environment.variables import Variable

URL = Variable("FAIRSLOT_URL", "Write it like https://airtime.example.org, with no path.")
PROXIES = Variable("FAIRSLOT_PROXIES", "Write it like 127.0.0.1,172.16.0.0/12, or as none.")

_THIS_MACHINE = "127.0.0.1,::1"
_PRIVATE_NETWORKS = "127.0.0.0/8,10.0.0.0/8,100.64.0.0/10,172.16.0.0/12,192.168.0.0/16,::1,fc00::/7"


def public_url() -> str:
    """The address as a browser sends it: in lower case, and with an accented name in its xn-- form."""
    if not (url := URL.read().strip().rstrip("/")):
        return ""
    parts = URL.split(url)
    if parts.scheme not in ("http", "https"):
        raise URL.fault("it must begin with https:// or http://")
    if parts.path or parts.query or parts.fragment or "@" in parts.netloc:
        raise URL.fault("it may hold only a host and a port")
    port = f":{parts.port}" if parts.port else ""
    return f"{parts.scheme}://{allowed_host(url)}{port}"


def allowed_host(url: str) -> str:
    """The host of a public address, as Django compares it with a request's."""
    host = (urlsplit(url).hostname or "").removesuffix(".")
    if ":" in host:
        return f"[{host}]"
    try:
        # Python's own codec follows an older standard than browsers do, and turns ß into ss.
        host = host if host.isascii() else idna.encode(host, uts46=True).decode()
    except UnicodeError:
        host = ""
    if not re.fullmatch(r"([a-z0-9-]{1,63}\.)*[a-z0-9-]{1,63}", host):
        raise URL.fault("its host must be made of letters, digits and hyphens, with dots between the parts")
    return host


def trusted_proxies(public_url: str) -> list[IPv4Network | IPv6Network]:
    """Who is believed about a visitor's address.

    An https address needs a proxy, which is then the only way in. A plain one may have none, and the
    station's own network may be full of visitors.
    """
    usual = {"https": _PRIVATE_NETWORKS, "http": _THIS_MACHINE}.get(urlsplit(public_url).scheme, "none")
    listed = PROXIES.read().strip() or usual
    if listed.lower() == "none":
        return []
    try:
        return [ip_network(entry, strict=False) for entry in listed.replace(",", " ").split()]
    except ValueError:
        raise PROXIES.fault("it may list only IP addresses and networks") from None
