"""Chooses the sign-in, and gives it to the server as a Bokeh `AuthProvider`.

Frames, uploads and downloads all travel over sockets, each of which asks for it.
"""

import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import panel as pn
from bokeh.server.auth_provider import AuthProvider
from tornado.web import Finish, RequestHandler

from ..common.errors import InputError, quote
from ..common.limits import setting
from .guessing import AttemptQueue
from .options import OAUTH_PROVIDER, PASSWORD_FILE
from .sign_in_pages import USER_COOKIE, Page, PasswordForm, SignOut, own_cookie, signed_in_user
from .signing_key import signing_key


def sign_in_options(prefix: str) -> dict[str, Any]:
    """Arguments for Panel's server. They include `auth_provider` if sign-in is on."""
    password, file, provider = os.environ.get("WMM_PASSWORD"), setting(PASSWORD_FILE), setting(OAUTH_PROVIDER)
    if sum(map(bool, (password, file, provider))) > 1:
        raise InputError("choose one of WMM_PASSWORD, --password-file and --oauth-provider")
    # Bokeh would copy both into the page's session token, where any script can read them.
    options: dict[str, Any] = {"include_cookies": [], "include_headers": []}
    if provider:
        from .oauth import provider_page

        options |= (client := _oauth(provider))
        page, key = provider_page(provider), signing_key(prefix, provider, client)
    elif password or file:
        passwords = password or _accounts(file)
        page, key = _with(PasswordForm, passwords=passwords), signing_key(prefix, passwords)
    else:
        return options
    pn.state.on_session_created(_name_the_user)
    return options | {"auth_provider": _SignIn(prefix, page), "cookie_secret": key}


class _SignIn(AuthProvider):
    login_url, logout_url = "/login", "/logout"

    def __init__(self, prefix: str, page: type[Page]) -> None:
        self._prefix = prefix
        self._sign_in = _with(page, prefix=prefix, queue=AttemptQueue())
        self._sign_out = _with(SignOut, prefix=prefix)
        super().__init__()

    @property
    def login_handler(self) -> type[Page]:
        return self._sign_in

    @property
    def logout_handler(self) -> type[Page]:
        return self._sign_out

    @property
    def get_user(self) -> Callable[[RequestHandler], str | None]:
        return self._user

    def _user(self, handler: RequestHandler) -> str | None:
        request: Any = handler.request
        if user := signed_in_user(handler):
            request.user_cookie = own_cookie(handler, USER_COOKIE)
        elif request.path == self._prefix:
            # A provider returns here, from where Panel before 1.11 looks for sign-in outside the prefix.
            # Bokeh 3.10 calls this in a thread, where `redirect` cannot write.
            handler.set_status(302)
            handler.set_header("Location", f"{self._prefix}/?{request.query}".removesuffix("?"))
            raise Finish
        return user


def _name_the_user(session: Any) -> None:
    """Give `pn.state.user` its cookie, on the server only.

    Bokeh has no hook for this. A session's request has its own copy of the token's cookies, and passes other
    attributes on from Tornado's. tests/ui/test_sign_in.py checks both the name and the token.
    """
    if cookie := getattr(session.request, "user_cookie", None):
        session.request.cookies[USER_COOKIE] = cookie


def _with(page: type[Page], **attributes: object) -> type[Page]:
    """Bokeh routes to a provider's handlers without arguments."""
    return type(page.__name__, (page,), attributes)


def _accounts(file: str) -> dict[str, str]:
    try:
        accounts = json.loads(Path(file).read_bytes())
    except ValueError:
        accounts = None
    if not (
        accounts and isinstance(accounts, dict) and all(p and isinstance(p, str) for p in accounts.values())
    ):
        raise InputError(
            f'{quote(file, 200)} must hold JSON such as {{"name": "password"}}, with no empty password'
        )
    return accounts


def _oauth(provider: str) -> dict[str, Any]:
    from panel.auth import AUTH_PROVIDERS

    if provider not in AUTH_PROVIDERS:
        raise InputError(f"oauth_provider must be one of {', '.join(AUTH_PROVIDERS)}, not {quote(provider)}")
    key, secret = os.environ.get("WMM_OAUTH_KEY"), os.environ.get("WMM_OAUTH_SECRET")
    if not (key and secret):
        raise InputError("--oauth-provider needs WMM_OAUTH_KEY and WMM_OAUTH_SECRET")
    try:
        extra = dict(json.loads(os.environ.get("WMM_OAUTH_PARAMS") or "{}"))
    except (TypeError, ValueError):
        raise InputError("WMM_OAUTH_PARAMS must be a JSON object") from None
    return {"oauth_key": key, "oauth_secret": secret, "oauth_extra_params": extra}
