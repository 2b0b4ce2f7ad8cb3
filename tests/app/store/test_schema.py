from concurrent.futures import ThreadPoolExecutor

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import CheckConstraint, inspect, text

from app.settings import Settings
from app.store import Store, schema, tables
from app.store.errors import DatabaseUnavailable, SchemaMismatch
from tests.app.store.samples import finished_job, sample_outcome


def test_the_migrations_make_the_tables_that_the_code_uses(store):
    with store.database.connect() as connection:
        context = MigrationContext.configure(connection, opts={"compare_server_default": True})
        assert compare_metadata(context, tables.metadata) == []
        # Alembic compares neither of these.
        inspector = inspect(connection)
        for table in tables.metadata.sorted_tables:
            key = inspector.get_pk_constraint(table.name)["constrained_columns"]
            assert key == table.primary_key.columns.keys()
            assert {check["name"] for check in inspector.get_check_constraints(table.name)} == {
                rule.name for rule in table.constraints if isinstance(rule, CheckConstraint)
            }


def test_migrating_again_changes_nothing(store):
    job = finished_job(store)
    assert store.migrate() == store.check_schema()
    assert store.results.outcome("ada", job.id) == sample_outcome()


def test_migrations_started_together_take_turns(empty_store):
    url = empty_store.database.url.render_as_string(hide_password=False)
    with ThreadPoolExecutor(1) as pool, empty_store.database.transaction() as connection:
        empty_store.database.take_turns(connection, "feederprice migrations")
        waiting = pool.submit(Store(Settings(database_url=url)).migrate)
        with pytest.raises(TimeoutError):
            waiting.result(timeout=0.3)
    assert waiting.result() == empty_store.check_schema()


def test_a_migration_that_fails_half_way_leaves_nothing(empty_store):
    with empty_store.database.connect() as connection:
        connection.execute(text("CREATE TABLE voltages (mine INTEGER)"))
    with pytest.raises(SchemaMismatch, match=r"voltages.* already exists"):
        empty_store.migrate()
    with empty_store.database.connect() as connection:
        assert inspect(connection).get_table_names() == ["voltages"]


def test_an_empty_or_newer_database_is_named_as_such(empty_store):
    with pytest.raises(SchemaMismatch, match="run `feederprice migrate`"):
        empty_store.check_schema()
    with pytest.raises(DatabaseUnavailable):
        empty_store.jobs.page("ada")

    empty_store.migrate()
    with empty_store.database.connect() as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    for call in (empty_store.check_schema, empty_store.migrate):
        with pytest.raises(SchemaMismatch, match="upgrade Feederprice"):
            call()


def test_sqlite_migrates_without_cascading_deletes(tmp_path, monkeypatch):
    """Altering a SQLite table drops it, which would take every result along."""
    store, seen = Store(Settings(database_url=f"sqlite:///{tmp_path}/new/a.db")), []

    def note(connection):
        seen.append(connection.scalar(text("PRAGMA foreign_keys")))

    monkeypatch.setattr(
        schema.command, "upgrade", lambda config, _: note(config.attributes["connection"])
    )
    store.migrate()
    with store.database.connect() as connection:
        note(connection)
    assert seen == [0, 1]


def test_an_old_sqlite_is_named_before_anything_is_written(tmp_path, monkeypatch):
    monkeypatch.setattr(schema.sqlite3, "sqlite_version_info", (3, 34, 1))
    store = Store(Settings(database_url=f"sqlite:///{tmp_path}/a.db"))
    for call in (store.migrate, store.check_schema):
        with pytest.raises(SchemaMismatch, match=r"SQLite 3\.34\.1, and 3\.35 or later"):
            call()
    assert not list(tmp_path.iterdir())
