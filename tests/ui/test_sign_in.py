"""Sign-in in a browser. Every server, and the OAuth provider, is started here on loopback."""

import re
from urllib.request import urlopen

from bokeh.util.token import get_token_payload
from playwright.sync_api import expect

from tests.harness import serving, wait_until
from tests.server.provider import USER, providing
from tests.ui.test_hosting import HOLD_THE_FEED, handshake


def sign_in(viewer, name, password):
    viewer.field("User name").fill(name)
    viewer.field("Password").fill(password)
    viewer.press("Sign in")


def assert_no_credentials_in_the_token(requests, path):
    html = requests.get(path, headers={"Authorization": "Bearer secret"}).text()
    payload = get_token_payload(re.search(r'"token": ?"([^"]+)"', html)[1])
    assert (payload["cookies"], payload["headers"]) == ({}, {})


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
        assert [(c["name"], c["path"]) for c in viewer.page.context.cookies()] == [("user", "/lab/wmm")]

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


def test_oauth_signs_in_through_the_provider(visit):
    with providing() as (provider, env), serving(env=env) as server:
        assert handshake(server.url, server.url) == 403
        viewer = visit("/?network=karate", on=server)
        expect(viewer.summary).to_contain_text("34 nodes")
        assert_no_credentials_in_the_token(viewer.page.request, "/")
        viewer.page.close()
        viewer.faults[:] = [fault for fault in viewer.faults if not fault.startswith(provider)]
        assert f"as {USER!r}" in server.log()


def test_without_sign_in_a_sites_own_credentials_stay_out_of_the_token(visit):
    page = visit("/class", wait=False).page
    page.context.add_cookies([{"name": "site", "value": "secret", "url": page.url}])
    assert_no_credentials_in_the_token(page.request, "/")
