"""A network between a browser and a server, on loopback, which can fail without closing anything."""

import socket
import threading
from contextlib import contextmanager, suppress


class Relay:
    def __init__(self, listener, port):
        self.url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        self.sockets, self._dead, self._down = [listener], set(), False
        self._listener, self._port = listener, port

    def cut(self):
        """Swallow all that the open connections carry, for good, and drop new ones."""
        self._dead, self._down = set(self.sockets), True

    def mend(self):
        self._down = False

    def accept(self):
        with suppress(OSError):
            while True:
                near = self._listener.accept()[0]
                if self._down:
                    near.close()
                    continue
                self.sockets += [near, far := socket.create_connection(("127.0.0.1", self._port))]
                for ends in ((near, far), (far, near)):
                    threading.Thread(target=self._carry, args=ends, daemon=True).start()

    def _carry(self, source, target):
        with suppress(OSError):
            while data := source.recv(65536):
                if source not in self._dead:
                    target.sendall(data)
                elif data.startswith(b"GET "):
                    source.shutdown(socket.SHUT_RDWR)  # spares the test the browser's own timeouts
            if source not in self._dead:
                target.shutdown(socket.SHUT_WR)


@contextmanager
def relaying(port):
    relay = Relay(socket.create_server(("127.0.0.1", 0)), port)
    threading.Thread(target=relay.accept, daemon=True).start()
    try:
        yield relay
    finally:
        for end in relay.sockets:
            with end, suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)
