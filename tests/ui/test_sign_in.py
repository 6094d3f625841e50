"""Sign-in in a browser. Every server, and the OAuth provider, is started here on loopback."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from importlib.metadata import version
from urllib.parse import parse_qsl, urlencode, urlsplit
from urllib.request import urlopen

import pytest
from playwright.sync_api import expect

from tests.harness import serving, wait_until
from tests.ui.test_hosting import HOLD_THE_FEED, handshake


def sign_in(viewer, name, password):
    viewer.field("User name").fill(name)
    viewer.field("Password").fill(password)
    viewer.press("Sign in")


def test_sign_in_a_prefix_and_limits_with_their_refusals_and_log(visit, tmp_path):
    (accounts := tmp_path / "accounts.json").write_text('{"ada": "secret"}')
    (large := tmp_path / "large.csv").write_text("1,2\n" * 600_000)
    limits = {
        "WMM_MAX_VISITORS": "1",
        "WMM_MAX_UPLOAD_MIB": "1",
        "WMM_TOTAL_MEMORY_GIB": "1.5",
        "WMM_MAX_MEMORY_GIB": "4",
    }
    with serving("--prefix", "lab/wmm", "--password-file", accounts, env=limits) as server:
        assert urlopen(f"{server.url}/lab/wmm/healthz").read() == b"ok"
        assert handshake(f"{server.url}/lab/wmm", server.url) == 403
        viewer = visit("/lab/wmm/?network=karate", on=server, wait=False)
        with viewer.page.expect_navigation(url="**/login?next=*&error=1"):
            sign_in(viewer, "<b>eve", "secret")
        expect(viewer.page.get_by_role("alert")).to_have_text("That name and password were not accepted.")
        sign_in(viewer, "ada", "secret")
        expect(viewer.summary).to_contain_text("34 nodes")

        viewer.upload(large)
        expect(viewer.message).to_contain_text('"large.csv" has 2 MiB and the upload limit is 1 MiB')
        viewer.choose("Network", "Barabási–Albert")
        viewer.type("Nodes", 5_000_000)
        expect(viewer.message).to_contain_text("of its 1.5 GiB left")

        second = viewer.page.context.new_page()
        second.goto("/lab/wmm/")
        expect(second.get_by_role("heading", name="The server is full")).to_be_visible()
        viewer.page.close()
        wait_until(lambda: "Visitor 1 left" in server.log())
        second.add_init_script(HOLD_THE_FEED)
        second.reload()
        feed = second.wait_for_function("window.held?.url").json_value().removeprefix(f"ws{server.url[4:]}")
        cookie = "; ".join(f"{c['name']}={c['value']}" for c in second.context.cookies())
        assert feed.startswith("/lab/wmm/feed?token=")
        assert handshake(server.url, server.url, feed) == 403, "not signed in"
        assert handshake(server.url, "https://elsewhere.example", feed, cookie) == 403
        assert handshake(server.url, server.url, feed[:-1], cookie) == 403
        assert handshake(server.url, server.url, feed, cookie) is None
        assert handshake(server.url, server.url, feed, cookie) == 403, "a token opens once"
        second.close()
        for line in (
            "connected from 127.0.0.1 as 'ada'",
            "all 1 places are taken",
            'was refused: \'"large.csv" has',
        ):
            assert line in server.log()


class Provider(BaseHTTPRequestHandler):
    """Accepts everybody as Grace."""

    def do_GET(self):
        query = dict(parse_qsl(urlsplit(self.path).query))
        if "redirect_uri" not in query:
            return self.answer({"email": "grace@example.org"})
        self.send_response(302)
        self.send_header(
            "Location", f"{query['redirect_uri']}?{urlencode({'code': 'c', 'state': query['state']})}"
        )
        return self.end_headers()

    def do_POST(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        self.answer({"access_token": "token"})

    def answer(self, content):
        self.send_response(200)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(content).encode())


@pytest.mark.parametrize("prefix", ["", "/lab"])
def test_oauth_signs_in_through_the_provider(visit, prefix):
    if prefix and version("panel").startswith(("1.9.", "1.10.")):
        pytest.skip("this Panel needs a proxy that adds the prefix's last slash")
    with ThreadingHTTPServer(("127.0.0.1", 0), Provider) as provider:
        threading.Thread(target=provider.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{provider.server_port}"
        urls = {
            "AUTHORIZE_URL": f"{address}/authorize",
            "TOKEN_URL": f"{address}/token",
            "USER_URL": f"{address}/user",
        }
        env = {"WMM_OAUTH_KEY": "key", "WMM_OAUTH_SECRET": "secret", "WMM_OAUTH_PARAMS": json.dumps(urls)}
        with serving("--oauth-provider", "generic", env=env | {"WMM_PREFIX": prefix}) as server:
            assert handshake(server.url + prefix, server.url) == 403
            viewer = visit(f"{prefix}/?network=karate", on=server)
            expect(viewer.summary).to_contain_text("34 nodes")
            viewer.page.close()
            viewer.faults[:] = [fault for fault in viewer.faults if not fault.startswith(address)]
            assert "as 'grace@example.org'" in server.log()
        provider.shutdown()
