"""Uploaded weather and networks, kept in request form."""

import datetime as dt
import json
import uuid
from typing import Any

from sqlalchemy import ColumnElement, and_, select

from app.store.database import Database, matches
from app.store.errors import NotFound
from app.store.pages import Page, newest_first
from app.store.records import Upload, UploadKind, UploadSummary
from app.store.storage import Storage
from app.store.tables import uploads

# Spares most reads a write.
USE_NOTED_EVERY_S = 60


class Uploads:
    """get and delete raise NotFound for an upload of another owner or kind."""

    def __init__(self, database: Database, storage: Storage) -> None:
        self._database = database
        self._storage = storage

    def create(
        self,
        owner: str,
        kind: UploadKind,
        data: Any,
        summary: dict[str, Any],
        warnings: list[str],
        max_stored_mb: float | None = None,
    ) -> Upload:
        """Raises StorageFull."""
        size_bytes = len(json.dumps(data))
        upload_id, now = str(uuid.uuid4()), self._database.now()
        insert = uploads.insert().values(
            id=upload_id,
            owner=owner,
            kind=kind,
            data=data,
            summary=summary,
            warnings=warnings,
            created_at=now,
            used_at=now,
            stored_bytes=size_bytes,
        )
        with self._database.transaction() as connection:
            self._storage.hold_off_other_posts(connection, owner)
            self._storage.check_room(connection, owner, size_bytes, max_stored_mb)
            created: dt.datetime = connection.scalars(insert.returning(uploads.c.created_at)).one()
        return Upload(upload_id, summary, warnings, created, kind, data)

    def page(
        self, owner: str, kind: UploadKind, *, limit: int, cursor: str | None = None
    ) -> Page[UploadSummary]:
        """Newest first. Listing does not count as use. Raises BadCursor."""
        query = select(uploads.c.id, uploads.c.summary, uploads.c.warnings, uploads.c.created_at)
        query = query.where(uploads.c.owner == owner, uploads.c.kind == kind)
        with self._database.connect() as connection:
            page = newest_first(connection, uploads, query, limit, cursor)
        return Page([UploadSummary(**row._asdict()) for row in page.items], page.next_cursor)

    def get(self, owner: str, kind: UploadKind, upload_id: str) -> Upload:
        """Reading counts as use, so retention spares a network that is priced every day."""
        stale = uploads.c.used_at < self._database.now(-USE_NOTED_EVERY_S)
        query = select(uploads, stale.label("stale")).where(_owned(owner, kind, upload_id))
        with self._database.connect() as connection:
            row = connection.execute(query).first()
            if row is None:
                raise _not_found(kind)
            if row.stale:
                used = uploads.update().values(used_at=self._database.now())
                connection.execute(used.where(uploads.c.id == upload_id))
        return Upload(upload_id, row.summary, row.warnings, row.created_at, kind, row.data)

    def delete(self, owner: str, kind: UploadKind, upload_id: str) -> None:
        delete = uploads.delete().where(_owned(owner, kind, upload_id))
        with self._database.connect() as connection:
            if not connection.execute(delete).rowcount:
                raise _not_found(kind)

    def delete_expired(self, age_s: float) -> int:
        """Remove the uploads, of any owner, that nobody has used for age_s; count them."""
        delete = uploads.delete().where(uploads.c.used_at < self._database.now(-age_s))
        with self._database.connect() as connection:
            return connection.execute(delete).rowcount


def _owned(owner: str, kind: UploadKind, upload_id: str) -> ColumnElement[bool]:
    return and_(matches(uploads.c.id, upload_id), uploads.c.owner == owner, uploads.c.kind == kind)


def _not_found(kind: UploadKind) -> NotFound:
    return NotFound(f"There is no {kind} upload with this id.")
