"""Lists that are read a page at a time. A cursor names the last item of the page before."""

import base64
import datetime as dt
import uuid
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from sqlalchemy import Connection, Row, Select, Table, literal, tuple_

from app.store.errors import BadCursor
from app.store.tables import UtcTime

T = TypeVar("T")


@dataclass(frozen=True)
class Page(Generic[T]):
    items: list[T]
    next_cursor: str | None


def newest_first(
    connection: Connection, table: Table, query: Select[Any], limit: int, cursor: str | None
) -> Page[Row[Any]]:
    """For a query that selects the table's id and created_at. Raises BadCursor."""
    if cursor is not None:
        created_at, row_id = _place(cursor)
        place = tuple_(literal(created_at, UtcTime), literal(row_id))
        query = query.where(tuple_(table.c.created_at, table.c.id) < place)
    query = query.order_by(table.c.created_at.desc(), table.c.id.desc()).limit(limit + 1)
    rows = list(connection.execute(query))
    if len(rows) <= limit:
        return Page(rows, None)
    last = rows[limit - 1]
    return Page(rows[:limit], to_cursor(f"{last.created_at.isoformat()} {last.id}"))


def to_cursor(place: str) -> str:
    return base64.urlsafe_b64encode(place.encode()).decode().rstrip("=")


def from_cursor(cursor: str) -> str:
    try:
        place = base64.urlsafe_b64decode(cursor + "==").decode()
    except ValueError:
        raise BadCursor from None
    if "\0" in place or to_cursor(place) != cursor:
        raise BadCursor
    return place


def _place(cursor: str) -> tuple[dt.datetime, str]:
    try:
        time, row_id = from_cursor(cursor).split(" ")
        return dt.datetime.fromisoformat(time).astimezone(dt.UTC), str(uuid.UUID(row_id))
    except (ValueError, OverflowError):
        raise BadCursor from None
