"""What the store raises. Every message but DatabaseUnavailable's may be shown to a client."""

from app.store.records import Job


class DatabaseUnavailable(Exception):
    """The database cannot be used now. A write was made whole or not at all."""


class SchemaMismatch(Exception):
    """The database, or its schema, is not one that this release can use."""


class NotFound(LookupError):
    """No such thing exists, or it is another owner's."""


class WrongStatus(Exception):
    """The job's status does not allow what was asked."""

    def __init__(self, job: Job, detail: str) -> None:
        super().__init__(detail)
        self.job = job


class IdempotencyConflict(Exception):
    """The idempotency key was first used with another body."""


class QueueFull(Exception):
    """The owner has as many jobs waiting as allowed."""


class StorageFull(Exception):
    """The owner stores as much as allowed."""


class BadCursor(ValueError):
    def __str__(self) -> str:
        return "The cursor is not one that a page of this list gave."
