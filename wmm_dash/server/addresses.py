"""The addresses at which the server is found, and the origins whose pages it answers."""

import re
import socket
from pathlib import Path
from urllib.parse import urlsplit

import psutil

from ..common.errors import InputError, quote
from ..common.hosts import is_loopback
from ..common.limits import setting
from .options import ORIGIN

EVERYWHERE = ("0.0.0.0", "::")
_CONTAINER_MARKS = ("/.dockerenv", "/run/.containerenv", "/run/secrets/kubernetes.io")
#: The adapters of containers, virtual machines and tunnels, as Linux, macOS and Windows name them.
_VIRTUAL = re.compile(
    r"docker|br-|bridge|veth|virbr|vmnet|vmware|vbox|virtualbox|lx[cd]br|podman|cni|u?tun|tap|wg|tailscale|zt",
    re.IGNORECASE,
)


def _adapters() -> dict[str, str]:
    """The name of the adapter for each IPv4 address, with those that are off, virtual or unassigned last."""
    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = [
        (
            name not in up,
            entry.address.startswith("169.254."),
            bool(_VIRTUAL.match(name)),
            name,
            entry.address,
        )
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if entry.family == socket.AF_INET and not is_loopback(entry.address)
    ]
    return {address: name for *_, name, address in sorted(found, key=lambda adapter: adapter[:3])}


def _public_origins() -> list[tuple[str, str]]:
    """The scheme and the host of each."""
    origins = []
    for origin in filter(None, map(str.strip, (setting(ORIGIN) or "").split(","))):
        parts = urlsplit(origin if "//" in origin else f"http://{origin}")
        if not re.fullmatch(r"[\w.-]+(:\d+)?", parts.netloc):
            raise InputError(f"origin must be like https://lab.example.org, not {quote(origin)}")
        origins.append((parts.scheme or "http", parts.netloc.lower()))
    return origins


def join_addresses(address: str, port: int, prefix: str) -> dict[str, str]:
    """Where other devices may find the server, the likeliest first, each with a word on what it is."""
    public = {f"{scheme}://{host}{prefix}/": "set by the host" for scheme, host in _public_origins()}
    if public or is_loopback(address):
        return public
    if address not in EVERYWHERE:
        hosts = {f"[{address}]" if ":" in address else address: "where the server listens"}
    elif any(Path(mark).exists() for mark in _CONTAINER_MARKS):
        hosts = {}  # a container's own addresses reach no further than its host
    else:
        hosts = _adapters()
    return {f"http://{host}:{port}{prefix}/": name for host, name in hosts.items()}


def allowed_origins(address: str, port: int) -> list[str]:
    """The hosts from whose pages a socket is accepted: this machine's own names, and the public origins."""
    hosts = {"localhost", "127.0.0.1", address}
    if address in EVERYWHERE:
        hosts |= {socket.gethostname().lower(), *_adapters()}
    public = [host.removesuffix(":443") for _, host in _public_origins()]  # browsers leave out the usual port
    return [f"{host}:{port}" for host in hosts if ":" not in host] + public
