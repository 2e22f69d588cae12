"""Where a request really comes from."""

import re
from ipaddress import IPv4Address, IPv6Address, IPv6Network, ip_address

from django.conf import settings
from django.http import HttpRequest

_WITH_PORT = re.compile(r"\[(.+)\](?::\d+)?|([\d.]+):\d+")  # as some proxies write an address


def visitor_address(request: HttpRequest) -> str:
    """The peer's address or, from a trusted proxy, the last forwarded one: a client can write the others."""
    address = _peer(request)
    if _is_proxy(address):
        address = _read(request.headers.get("X-Forwarded-For", "").rpartition(",")[2]) or address
    # One IPv6 subscriber has a whole /64 to choose from.
    return str(IPv6Network((int(address), 64), strict=False) if address.version == 6 else address)


def unlisted_proxy(request: HttpRequest) -> str | None:
    """The peer's address, if it speaks for someone else and is not believed."""
    peer = _peer(request)
    return str(peer) if "X-Forwarded-For" in request.headers and not _is_proxy(peer) else None


def _peer(request: HttpRequest) -> IPv4Address | IPv6Address:
    return _read(request.META.get("REMOTE_ADDR", "")) or IPv4Address("127.0.0.1")  # a Unix socket has none


def _is_proxy(address: IPv4Address | IPv6Address) -> bool:
    return any(address in network for network in settings.TRUSTED_PROXIES)


def _read(text: str) -> IPv4Address | IPv6Address | None:
    text = text.strip()
    if found := _WITH_PORT.fullmatch(text):
        text = found[1] or found[2]
    try:
        address = ip_address(text)
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address
