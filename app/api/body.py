"""A request's body: received within the size limit, and unpacked later in a side process."""

import gzip
import io
import zlib
from collections import Counter
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass

import anyio
from starlette.requests import Request

from app.api.problems import RETRY_AFTER, ProblemError
from app.api.settings import MIB, ApiSettings

LARGE_BYTES = MIB
LONGEST_SILENCE_S = 60
# So many bodies of the largest size may be in memory at once.
BODIES_IN_MEMORY = 4
_ENCODINGS = ("identity", "gzip", "x-gzip", "deflate")


@dataclass(frozen=True)
class Body:
    content: bytes
    encoding: str = "identity"
    content_type: str = ""

    @property
    def large(self) -> bool:
        return len(self.content) * (1 if self.encoding == "identity" else 10) > LARGE_BYTES

    def unpacked(self, settings: ApiSettings) -> bytes:
        """Decompress no further than one byte past the limit."""
        if self.encoding == "identity":
            return self.content
        most = settings.max_body_bytes
        try:
            if self.encoding == "deflate":
                stream = zlib.decompressobj()
                content = stream.decompress(self.content, most + 1)
                if len(content) <= most and (stream.unused_data or not stream.eof):
                    raise EOFError("it is cut short or has bytes after its end")
            else:
                content = gzip.GzipFile(fileobj=io.BytesIO(self.content)).read(most + 1)
        except (zlib.error, gzip.BadGzipFile, EOFError) as error:
            raise ProblemError(400, f"The body is not valid {self.encoding}: {error}.") from None
        if len(content) > most:
            raise _too_large(settings, "Once decompressed, the body")
        return content


class BodyReceiver:
    """Bounds the size of each body, and of all the large ones being handled at one time."""

    def __init__(self, settings: ApiSettings) -> None:
        self._settings = settings
        self._held_bytes: Counter[str] = Counter()

    @asynccontextmanager
    async def receive(self, request: Request, owner: str = "") -> AsyncIterator[Body]:
        encoding = request.headers.get("content-encoding", "").strip().lower() or "identity"
        if encoding not in _ENCODINGS:
            raise ProblemError(
                415,
                f"Content-Encoding {encoding[:40]!r} is not read; use gzip, deflate or none.",
                {"Accept-Encoding": "gzip, deflate"},
            )
        declared = request.headers.get("content-length", "")
        if declared.isdecimal() and float(declared) > self._settings.max_body_bytes:
            raise _too_large(self._settings, "The body")
        received, chunks = io.BytesIO(), request.stream()
        try:
            while chunk := await _next_chunk(chunks):
                self._held_bytes[owner] += received.write(chunk)
                self._check_room(received.tell(), owner)
            yield Body(received.getvalue(), encoding, request.headers.get("content-type", ""))
        finally:
            self._held_bytes[owner] -= received.tell()

    def _check_room(self, size: int, owner: str) -> None:
        most = self._settings.max_body_bytes
        if size > most:
            raise _too_large(self._settings, "The body")
        if size <= LARGE_BYTES:
            return
        if self._held_bytes.total() > BODIES_IN_MEMORY * most:
            raise ProblemError(503, "Too many large bodies are being read. Try again.", RETRY_AFTER)
        if self._held_bytes[owner] > self._settings.key_share(BODIES_IN_MEMORY) * most:
            detail = "This key's large bodies fill its share of the memory. Send fewer at once."
            raise ProblemError(429, detail, RETRY_AFTER)


async def _next_chunk(chunks: AsyncIterator[bytes]) -> bytes:
    with anyio.move_on_after(LONGEST_SILENCE_S):
        return await anext(chunks, b"")
    raise ProblemError(408, f"No part of the body arrived for {LONGEST_SILENCE_S} s.")


def _too_large(settings: ApiSettings, subject: str) -> ProblemError:
    return ProblemError(
        413, f"{subject} has more bytes than {settings.name_limit('max_body_bytes')}."
    )
