"""Starts and stops the web server. Its settings come from the environment, where the flags have put them."""

import asyncio
import gc
import ipaddress
import logging
import re
import signal
import socket
import webbrowser
from pathlib import Path
from urllib.parse import urlsplit

import panel
import psutil
from panel.io.server import get_server
from tornado.ioloop import IOLoop, PeriodicCallback
from tornado.web import RequestHandler

from ..common import memory
from ..common.errors import InputError, quote
from ..common.limits import setting
from ..live.warmup import warm_up_in_background
from ..teaching.rooms import Rooms
from ..teaching.students import StudentPage, StudentSocket
from ..ui.transport.connection import PageSocket, SocketRoute
from ..ui.transport.loop import on_loop
from .admission import Admission
from .log import start_logging
from .options import ADDRESS, BEHIND_PROXY, ORIGIN, PORT, PREFIX
from .sign_in import sign_in_options

_log = logging.getLogger(__name__)


class _Health(RequestHandler):
    def get(self) -> None:
        self.set_header("Content-Type", "text/plain")
        self.finish("ok")


def serve(data_folder: Path | None, *, browser: bool) -> None:
    """Serve the pages until the process is interrupted."""
    address, port, prefix = setting(ADDRESS), setting(PORT), _prefix()
    memory.enforce_total()
    memory.use_one_heap()
    rooms = Rooms(public_address(address, port, prefix))
    route = SocketRoute(f"{prefix}/feed")
    sign_in, admission = sign_in_options(), Admission(data_folder, rooms, route)
    origins = _origins(address, port)
    asyncio.set_event_loop(loop := asyncio.new_event_loop())
    admit = on_loop(admission, loop)
    try:
        server = get_server(
            {"/": admit},
            loop=IOLoop.current(),
            address=address,
            port=port,
            prefix=prefix,
            root_path=_root_path(prefix),
            websocket_origin=origins,
            use_xheaders=setting(BEHIND_PROXY),
            extra_patterns=[
                ("/healthz", _Health),
                ("/feed", PageSocket, {"route": route}),
                ("/class", StudentPage, {"rooms": rooms}),
                ("/class/socket", StudentSocket, {"rooms": rooms}),
            ],
            websocket_max_message_size=4 * 2**20,
            # Tornado's pings keep every socket open through a proxy, and not only Bokeh's.
            # They have no deadline, because the answer may wait behind a large download.
            keep_alive_milliseconds=0,
            websocket_ping_interval=30,
            websocket_ping_timeout=0,
            check_unused_sessions_milliseconds=1000,
            location=False,
            **sign_in,
        )
    except OSError as error:
        cause = error.strerror or error
        raise InputError(
            f"cannot listen on {address}:{port} ({cause}); check --address and --port"
        ) from error
    start_logging(loop)
    warn_if_open(address, bool(sign_in))
    host = "localhost" if address in ("127.0.0.1", "0.0.0.0", "::", "::1") else address
    url = f"http://{host}:{port}{prefix}/"
    print(f"wmm-dash is at {url} (Ctrl+C stops it)", flush=True)
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda *_: loop.call_soon_threadsafe(loop.stop))
    if browser:
        loop.run_in_executor(None, webbrowser.open, url)
    gc.freeze()  # or each full collection walks the libraries' objects, and stalls every viewer
    gc.set_threshold(20_000)
    warm_up_in_background()
    server.start()
    PeriodicCallback(rooms.expire, 60_000).start()
    loop.run_forever()
    server.unlisten()
    _log.info("Stopped")


def _root_path(prefix: str) -> str | None:
    """Before 1.11, Panel's sign-in learns the prefix only from this. Since then it joins the two."""
    version = tuple(map(int, panel.__version__.split(".")[:2]))
    return f"{prefix}/" if version < (1, 11) else None


def _prefix() -> str:
    prefix = f"/{(setting(PREFIX) or '').strip('/')}".rstrip("/")
    if not re.fullmatch(r"(/[\w.~-]+)*", prefix, re.ASCII):
        raise InputError(f"prefix must be a path such as /wmm, not {quote(prefix)}")
    return prefix


def warn_if_open(address: str, sign_in: bool) -> None:
    if not (sign_in or _is_loopback(address)):
        _log.warning("Listening on %s without sign-in: anyone who can reach this machine can use it", address)


def _is_loopback(address: str) -> bool:
    try:
        return ipaddress.ip_address(address).is_loopback
    except ValueError:
        return address == "localhost"


def _own_addresses() -> list[str]:
    """This machine's IPv4 addresses, with those of container bridges and self-assigned ones last."""
    found = [
        (name, e.address)
        for name, entries in psutil.net_if_addrs().items()
        for e in entries
        if e.family == socket.AF_INET
    ]
    found.sort(
        key=lambda pair: (
            pair[0].startswith(("docker", "br-", "veth", "virbr")) or pair[1].startswith("169.254.")
        )
    )
    return [address for _, address in found if not _is_loopback(address)]


def public_address(address: str, port: int, prefix: str) -> str | None:
    """Where other devices find the server; None if it listens on loopback only."""
    if origin := (setting(ORIGIN) or "").split(",")[0].strip():
        parts = urlsplit(origin if "//" in origin else f"http://{origin}")
        return f"{parts.scheme}://{parts.netloc}{prefix}/"
    if _is_loopback(address):
        return None
    host = next(iter(_own_addresses()), socket.gethostname()) if address in ("0.0.0.0", "::") else address
    return f"http://{host}:{port}{prefix}/"


def _origins(address: str, port: int) -> list[str]:
    """The hosts from whose pages a socket is accepted: this machine's own names, and the public origins."""
    hosts = {"localhost", "127.0.0.1", address}
    if address in ("0.0.0.0", "::"):
        hosts |= {socket.gethostname().lower(), *_own_addresses()}
    origins = [f"{host}:{port}" for host in hosts if ":" not in host]
    for origin in filter(None, map(str.strip, (setting(ORIGIN) or "").split(","))):
        host = urlsplit(origin if "//" in origin else f"//{origin}").netloc.lower()
        if not re.fullmatch(r"[\w.-]+(:\d+)?", host):
            raise InputError(f"origin must be like https://lab.example.org, not {quote(origin)}")
        origins.append(host.removesuffix(":443"))  # browsers leave out the usual port
    return origins
