"""Starts and stops the web server."""

import gc
import signal
import webbrowser
from pathlib import Path

from panel.io.server import get_server

from ..errors import InputError
from ..live.warmup import warm_up_in_background
from ..ui.pages import open_page


def serve(address: str, port: int, data_folder: Path | None, *, browser: bool) -> None:
    """Serve the dashboard at `/` until the process is interrupted."""
    hosts = dict.fromkeys(["localhost", "127.0.0.1", address])
    try:
        server = get_server(
            {"/": lambda: open_page(data_folder)},
            address=address,
            port=port,
            websocket_origin=[f"{host}:{port}" for host in hosts],
            location=False,
            start=False,
        )
    except OSError as error:
        raise InputError(
            f"cannot listen on {address}:{port} ({error.strerror}); choose another --port"
        ) from error
    url = f"http://{'localhost' if address in ('127.0.0.1', '0.0.0.0') else address}:{port}/"
    print(f"wmm-dash is at {url} (Ctrl+C stops it)", flush=True)
    loop = server.io_loop
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda *_: loop.asyncio_loop.call_soon_threadsafe(loop.stop))
    if browser:
        loop.run_in_executor(None, webbrowser.open, url)
    gc.freeze()  # or each full collection walks the libraries' objects, and stalls every viewer
    warm_up_in_background()
    server.start()
    loop.start()
    server.stop()
