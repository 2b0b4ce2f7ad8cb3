"""Errors as RFC 9457 problem documents."""

from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from pydantic import BaseModel, Field
from starlette.responses import Response

from app.store.errors import (
    BadCursor,
    IdempotencyConflict,
    NotFound,
    QueueFull,
    StorageFull,
    WrongStatus,
)
from models.faults import Fault

MEDIA_TYPE = "application/problem+json"
RETRY_AFTER = {"Retry-After": "5"}
# Enough for any honest input; a request with a million faults must not get a gigabyte back.
MOST_FAULTS = 1000
STORE_REFUSALS: dict[type[Exception], int] = {
    NotFound: 404,
    WrongStatus: 409,
    BadCursor: 422,
    IdempotencyConflict: 422,
    QueueFull: 429,
    StorageFull: 413,
}


class ProblemFault(BaseModel):
    pointer: str = Field(description="JSON pointer into the body; empty for the input as a whole.")
    detail: str


class ProblemDocument(BaseModel):
    type: str = "about:blank"
    title: str
    status: int
    detail: str
    errors: list[ProblemFault] = Field(description="Every fault found.")


class ProblemError(Exception):
    """A refusal for the client to read."""

    def __init__(self, status: int, detail: str, headers: Mapping[str, str] | None = None) -> None:
        super().__init__(status, detail, headers)  # All of them, so that it can be pickled.
        self.status, self.detail, self.headers = status, detail, headers

    @classmethod
    def from_store(cls, refusal: Exception) -> "ProblemError":
        status = STORE_REFUSALS[type(refusal)]
        if isinstance(refusal, QueueFull):
            advice = "Let some start, or raise FEEDERPRICE_MAX_QUEUED_JOBS."
            return cls(status, f"{refusal} {advice}", RETRY_AFTER)
        if isinstance(refusal, StorageFull):
            advice = "Delete some jobs or uploads, or raise FEEDERPRICE_MAX_STORED_MB."
            return cls(status, f"{refusal} {advice}")
        if isinstance(refusal, WrongStatus) and refusal.job.error:
            return cls(status, f"{refusal} {refusal.job.error.detail}")
        return cls(status, str(refusal))

    def response(self) -> Response:
        return problem_response(self.status, [Fault("", self.detail)], self.headers)


def problem_response(
    status: int,
    faults: Sequence[Fault],
    headers: Mapping[str, str] | None = None,
    detail: str | None = None,
) -> Response:
    if len(faults) > MOST_FAULTS:
        detail = f"The input has more faults than the {MOST_FAULTS:,} that are listed."
    elif detail is None:
        detail = str(faults[0]) if len(faults) == 1 else f"The input has {len(faults):,} faults."
    document = ProblemDocument(
        title=HTTPStatus(status).phrase,
        status=status,
        detail=_encodable(detail),
        errors=[
            ProblemFault(pointer=_encodable(fault.pointer), detail=_encodable(fault.detail))
            for fault in faults[:MOST_FAULTS]
        ],
    )
    return Response(document.model_dump_json(), status, headers, MEDIA_TYPE)


def _encodable(text: str) -> str:
    """A fault may quote the input, and JSON can spell half a surrogate pair."""
    return text.encode(errors="backslashreplace").decode()


def documented(descriptions: Mapping[int, str]) -> dict[int | str, dict[str, Any]]:
    """The OpenAPI `responses` of a route's refusals."""
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/ProblemDocument"}}}
    return {
        status: {"description": description, "content": content}
        for status, description in descriptions.items()
    }
