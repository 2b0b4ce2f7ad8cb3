"""From each kind of exception to the problem document that the client gets."""

import logging
from collections.abc import Mapping
from http import HTTPMethod
from typing import Any

from fastapi import FastAPI
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Match

from app.api.prefix import prefix_of
from app.api.problems import RETRY_AFTER, STORE_REFUSALS, ProblemError, problem_response
from app.store.errors import DatabaseUnavailable
from models.faults import Fault, InputError

log = logging.getLogger(__name__)


def add_error_handlers(app: FastAPI) -> None:
    expected = (
        *STORE_REFUSALS,
        ClientDisconnect,
        DatabaseUnavailable,
        HTTPException,
        InputError,
        ProblemError,
        RequestValidationError,
    )
    # Starlette passes on to the server's log only what the handler of Exception itself has seen.
    for kind in (*expected, Exception):
        app.add_exception_handler(kind, _answer)


async def _answer(request: Request, error: Exception) -> Response:
    if isinstance(error, InputError):
        return problem_response(422, error.faults)
    if isinstance(error, RequestValidationError):
        return problem_response(422, [_parameter_fault(fault) for fault in error.errors()])
    return _as_problem(request, error).response()


def _as_problem(request: Request, error: Exception) -> ProblemError:
    match error:
        case ProblemError():
            return error
        case DatabaseUnavailable():
            log.warning("The database is unavailable", extra={"cause": str(error)})
            return ProblemError(503, "The database is unavailable. Try again.", RETRY_AFTER)
        case HTTPException(status_code=404 | 405):
            route = f"{request.method} {request.scope['path'][:200]}"
            detail = f"There is no route {route}; see {prefix_of(request)}/docs."
            headers = {"Allow": _allowed(request)} if error.status_code == 405 else error.headers
            return ProblemError(error.status_code, detail, headers)
        case HTTPException():
            return ProblemError(error.status_code, error.detail, error.headers)
        case ClientDisconnect():
            return ProblemError(400, "The connection closed before the body ended.")
    if type(error) in STORE_REFUSALS:
        return ProblemError.from_store(error)
    return ProblemError(500, "The service met an internal error. Its log has the details.")


def _allowed(request: Request) -> str:
    """Starlette names the methods of only the first route that has the path."""
    allowed = [
        method
        for method in HTTPMethod
        if any(
            route.matches({**request.scope, "method": method})[0] is Match.FULL
            for route in request.app.routes
        )
    ]
    # The files of /docs are not routes.
    return ", ".join(allowed or ["GET", "HEAD"])


def _parameter_fault(fault: Mapping[str, Any]) -> Fault:
    place, *names = fault["loc"]
    subject = f"The {place} parameter {names[0]}" if names else f"The {place}"
    if fault["type"] == "extra_forbidden":
        return Fault("", f"{subject} is not known.")
    return Fault("", f"{subject}: {fault['msg'].removeprefix('Value error, ').rstrip('.')}.")
