"""Sign-in through one of Panel's providers.

Panel's handlers talk to the provider. They have no hooks, so this module steers them through Tornado's
methods, and relies on their setting the cookie `user` and then redirecting when somebody is accepted.
tests/server/test_sign_in.py holds them to that.
"""

import inspect
import logging
import re
from base64 import urlsafe_b64decode, urlsafe_b64encode
from contextlib import suppress
from typing import Any, ClassVar
from urllib.parse import parse_qsl

from panel.auth import AUTH_PROVIDERS
from tornado.web import HTTPError

from ..common.errors import quote
from .sign_in_pages import NEXT_COOKIES, USER_COOKIE, Form, Page, destination

_log = logging.getLogger(__name__)
_PIECE = 4000


def provider_page(provider: str) -> type[Page]:
    theirs = AUTH_PROVIDERS[provider]
    ours = _ProviderForm if provider in ("password", "pam") else _ProviderVisit
    return type(theirs.__name__, (ours, theirs), {"theirs": theirs})


class _ProviderPage(Page):
    theirs: ClassVar[Any]
    accepted = False

    def set_cookie(self, name: str, value: str | bytes, *arguments: Any, **options: Any) -> None:
        if name == USER_COOKIE:
            self.accepted = bool(value)
        super().set_cookie(name, value, *arguments, **options)

    def write_error(self, status_code: int, **details: Any) -> None:
        self.show("signed_out.html", failed=True)


class _ProviderForm(_ProviderPage, Form):
    """The password is typed here, and the provider checks it."""

    async def sign_in(self, name: str, password: str) -> bool:
        # Panel would prefer the query's to the form's, which the queue and the log go by.
        self.request.arguments = {"username": [name.encode()], "password": [password.encode()]}
        with suppress(HTTPError):
            if inspect.isawaitable(pending := self.theirs.post(self)):
                await pending
        return self.accepted

    def redirect(self, url: str, permanent: bool = False, status: int | None = None) -> None:
        """The form decides where the visitor goes."""


class _ProviderVisit(_ProviderPage):
    """Sends the visitor to the provider, which sends them back to the first page with its answer.

    Panel never sees `next`. It would take a link's own `code` or `error` for the provider's, and would
    show the provider the whole link, with the key of a class.
    """

    async def get(self) -> None:
        asked = destination(self.get_query_argument("next", ""), self.prefix)
        if not (answer := self._answer(asked)):
            self._remember(asked)
        elif "error" in answer:
            cause = quote(f"{answer['error']} {answer.get('error_description', '')}".strip(), 300)
            _log.warning("The provider refused a sign-in from %s: %s", self.request.remote_ip, cause)
            self.send_error(401)
            return
        self.request.arguments = {name: [value.encode()] for name, value in answer.items()}
        await self.theirs.get(self)

    def redirect(self, url: str, permanent: bool = False, status: int | None = None) -> None:
        if self.accepted:
            url = destination(self._recall(), self.prefix)
            self._remember("")
        super().redirect(url, permanent, status)

    def _answer(self, asked: str) -> dict[str, str]:
        path, _, query = asked.partition("?")
        inner = query if path.rstrip("/") == self.prefix else ""
        for values in (dict(parse_qsl(self.request.query)), dict(parse_qsl(inner))):
            if re.fullmatch(r"[\w=-]{1,500}", values.get("state", "")) and values.keys() & {"code", "error"}:
                return {name: value for name, value in values.items() if name != "next"}
        return {}

    def _remember(self, address: str) -> None:
        text = urlsafe_b64encode(address.encode()).decode().rstrip("=")
        if len(text) > _PIECE * len(NEXT_COOKIES):
            text = ""
        for number, name in enumerate(NEXT_COOKIES):
            if piece := text[number * _PIECE : (number + 1) * _PIECE]:
                self.set_cookie(name, piece, max_age=3600)
            elif self.get_cookie(name):
                self.clear_cookie(name)

    def _recall(self) -> str:
        try:
            return urlsafe_b64decode("".join(self.get_cookie(n, "") for n in NEXT_COOKIES) + "==").decode()
        except ValueError:
            return ""
