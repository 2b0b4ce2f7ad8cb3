"""Serving under a path prefix, behind a proxy that may or may not take the prefix off."""

from typing import Any
from urllib.parse import urlencode

from starlette.requests import Request
from starlette.types import ASGIApp, Receive, Scope, Send

from app.api.parameters import QueryParameters


class PrefixMiddleware:
    """Makes every request look as ASGI wants it: `path` starts with `root_path`."""

    def __init__(self, app: ASGIApp, prefix: str) -> None:
        self._app = app
        self._prefix = prefix

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            path = scope["path"]
            if f"{path}/".startswith(f"{self._prefix}/"):
                path = path.removeprefix(self._prefix) or "/"
            scope.update(root_path=self._prefix, path=self._prefix + path)
        await self._app(scope, receive, send)


def prefix_of(request: Request) -> str:
    """What goes before every path that a client is given."""
    scope = request.scope
    return str(scope.get("app_root_path", scope.get("root_path", ""))).rstrip("/")


def next_page(request: Request, wanted: QueryParameters, cursor: str | None) -> str | None:
    following: dict[str, Any] = wanted.model_dump(exclude_defaults=True) | {"cursor": cursor}
    return cursor and f"{request.scope['path']}?{urlencode(following)}"
