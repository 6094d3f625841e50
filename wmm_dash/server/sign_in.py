"""Sign-in through Panel's password and OAuth support.

Frames, uploads and downloads all travel over sockets, each of which asks for it.
"""

import json
import os
import secrets
from pathlib import Path
from typing import Any

from ..common import resources
from ..common.errors import InputError, quote
from ..common.limits import setting
from .options import OAUTH_PROVIDER, PASSWORD_FILE


def sign_in_options() -> dict[str, Any]:
    """Arguments for Panel's server; none if sign-in is off."""
    password, file, provider = os.environ.get("WMM_PASSWORD"), setting(PASSWORD_FILE), setting(OAUTH_PROVIDER)
    if sum(map(bool, (password, file, provider))) > 1:
        raise InputError("choose one of WMM_PASSWORD, --password-file and --oauth-provider")
    if not (password or file or provider):
        return {}
    shared = {
        # Without a fixed secret, a restart signs everybody out.
        "cookie_secret": os.environ.get("WMM_COOKIE_SECRET") or secrets.token_urlsafe(32),
        "login_template": str(resources.TEMPLATES / "sign_in.html"),
        "logout_template": str(resources.TEMPLATES / "signed_out.html"),
    }
    if provider:
        return shared | _oauth(provider)
    return shared | {"basic_auth": password or _accounts(file)}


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
    return {"oauth_provider": provider, "oauth_key": key, "oauth_secret": secret, "oauth_extra_params": extra}
