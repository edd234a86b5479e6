"""What one server shares among its visitors, and whether they are strangers to each other."""

import os
from collections.abc import Mapping
from functools import cache
from ipaddress import ip_address

from noisygate.store import Store

SHARED_SETTING = "NOISYGATE_SHARED"
KEEP_CLASSES_SETTING = "NOISYGATE_KEEP_CLASSES"
FIRST_MODEL_SETTING = "NOISYGATE_FIRST_MODEL"
"""How `noisygate app MODEL` tells the app which model to show first."""

_PROXY_HEADERS = {"forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip"}


@cache
def server_store() -> Store:
    return Store()


def is_loopback(address: str | None) -> bool:
    """
    >>> [is_loopback(address) for address in ("127.0.0.1", "localhost", "::1", "0.0.0.0", None)]
    [True, True, True, False, False]
    """
    try:
        return address == "localhost" or ip_address(address or "").is_loopback
    except ValueError:
        return False


def is_shared(address: str | None, headers: Mapping[str, str]) -> bool:
    """True unless everything says that the only visitor is the person at this computer."""
    is_declared = os.environ.get(SHARED_SETTING, "").strip().lower() not in ("", "0", "false", "no", "off")
    is_proxied = any(name.lower() in _PROXY_HEADERS for name in headers)
    return is_declared or is_proxied or not is_loopback(address)


def keeps_classes(is_shared: bool) -> bool:
    """A link would grant the learners' names, so a shared server needs its host's clear yes."""
    is_allowed = os.environ.get(KEEP_CLASSES_SETTING, "").strip().lower() in ("1", "true", "yes", "on")
    return is_allowed or not is_shared
