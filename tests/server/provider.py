"""A stand-in for an OAuth provider, on loopback."""

import json
import threading
from base64 import urlsafe_b64encode
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from secrets import token_hex
from urllib.parse import parse_qsl, urlencode, urlsplit

USER = "grace@example.org"


class _Provider(BaseHTTPRequestHandler):
    """Accepts everybody as Grace, unless they bring a password other than hers."""

    def do_GET(self):
        query = dict(parse_qsl(urlsplit(self.path).query))
        back = urlencode({"code": "c", "state": query["state"]})
        self.send_response(302)
        self.send_header("Location", f"{query['redirect_uri']}?{back}")
        self.end_headers()

    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        right = form.get("password", "hers") == "hers"
        claims = urlsafe_b64encode(json.dumps({"email": USER}).encode()).decode().rstrip("=")
        names = ("access_token", "id_token", "refresh_token")
        tokens = {name: f"e30.{claims}.{token_hex(self.server.size)}"[: self.server.size] for name in names}
        self.send_response(200 if right else 401)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(tokens if right else {"error": "invalid_grant"}).encode())

    def log_message(self, *_):
        pass


@contextmanager
def providing(token_bytes=1600):
    """Yields the provider's address, and the environment in which a server uses it."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Provider) as provider:
        provider.size = token_bytes
        threading.Thread(target=provider.serve_forever, args=(0.01,), daemon=True).start()
        address = f"http://127.0.0.1:{provider.server_port}"
        urls = {f"{name.upper()}_URL": f"{address}/{name}" for name in ("authorize", "token", "user")}
        env = {"WMM_OAUTH_PROVIDER": "generic", "WMM_OAUTH_KEY": "key", "WMM_OAUTH_SECRET": "secret"}
        try:
            yield address, env | {"WMM_OAUTH_PARAMS": json.dumps(urls)}
        finally:
            provider.shutdown()
