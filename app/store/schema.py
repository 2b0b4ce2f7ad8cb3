"""Bringing a database to this release's schema, and telling whether it is there."""

import sqlite3
import time
from functools import cache
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, exc

from app.store.database import Database
from app.store.errors import DatabaseUnavailable, SchemaMismatch

WAL_TRIES = 50
# The first with RETURNING.
OLDEST_SQLITE = (3, 35)


def alembic_config(connection: Connection | None = None) -> Config:
    here = Path(__file__).resolve().parent
    # A wheel carries the migrations beside this file; a checkout has them at its top.
    folder = here / "alembic" if (here / "alembic").is_dir() else here.parents[1] / "alembic"
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(folder).replace("%", "%%"))
    return config


@cache
def revisions() -> tuple[str, ...]:
    """Every revision that this release knows, newest first."""
    scripts = ScriptDirectory.from_config(alembic_config())
    return tuple(script.revision for script in scripts.walk_revisions())


def migrate(database: Database) -> str:
    """Upgrade in one transaction, and give the revision reached."""
    _check_sqlite_version(database)
    try:
        if database.is_sqlite:
            _prepare_sqlite(database)
        with database.transaction() as connection:
            database.take_turns(connection, "feederprice migrations")
            _known_revision(connection)
            try:
                command.upgrade(alembic_config(connection), "head")
            except exc.DBAPIError as error:
                cause = str(error.orig).partition("\n")[0]
                raise SchemaMismatch(f"The migration failed and was undone: {cause}") from error
    finally:
        database.close()
    return revisions()[0]


def check_schema(database: Database) -> str:
    """Give the database's revision, or raise SchemaMismatch if it is not this release's."""
    _check_sqlite_version(database)
    with database.connect() as connection:
        found = _known_revision(connection)
    if found != revisions()[0]:
        state = f"is at schema {found}, not {revisions()[0]}" if found else "has no tables yet"
        raise SchemaMismatch(f"The database {state}: run `feederprice migrate`.")
    return revisions()[0]


def _check_sqlite_version(database: Database) -> None:
    if database.is_sqlite and sqlite3.sqlite_version_info < OLDEST_SQLITE:
        found, needed = (
            ".".join(map(str, v)) for v in (sqlite3.sqlite_version_info, OLDEST_SQLITE)
        )
        raise SchemaMismatch(
            f"This Python has SQLite {found}, and {needed} or later is needed. Use a Python with "
            "a newer one, or set FEEDERPRICE_DATABASE_URL to a PostgreSQL database."
        )


def _known_revision(connection: Connection) -> str | None:
    found = MigrationContext.configure(connection).get_current_revision()
    if found is not None and found not in revisions():
        raise SchemaMismatch(
            f"The database is at schema {found}, which this release does not know: "
            "upgrade Feederprice."
        )
    return found


def _prepare_sqlite(database: Database) -> None:
    try:
        Path(str(database.url.database)).parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise DatabaseUnavailable(f"its folder cannot be made: {error}") from error
    # With the pool emptied, the migration gets the very connection that is set up here.
    database.close()
    with database.connect() as connection:
        # Unlike other statements, this one does not wait for another process's lock.
        for tries_left in reversed(range(WAL_TRIES)):
            try:
                connection.exec_driver_sql("PRAGMA journal_mode = WAL")
                break
            except exc.OperationalError:
                if not tries_left:
                    raise
                time.sleep(0.1)
        # SQLite alters a table by copying and dropping it, which must not cascade.
        connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
