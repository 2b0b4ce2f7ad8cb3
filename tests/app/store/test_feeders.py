import datetime as dt
import re
from pathlib import Path

import pytest

from app.store import tables
from app.store.errors import BadCursor
from tests.app.store.samples import DAY, add_job, backdate, feeder_job, sample_outcome

ONE_DAY = dt.timedelta(days=1)
NOON = dt.datetime.combine(DAY, dt.time(12), dt.UTC)
GUIDE = Path(__file__).parents[3] / "docs" / "deployment.md"


def current_id(store, day=DAY):
    job = store.feeders.day("ada", "north", day).current
    return job and job.id


def test_the_last_posted_secure_job_is_current_whichever_ends_last(store):
    first, second = (add_job(store, feeder="north") for _ in range(2))
    slow, quick = store.leases.claim(), store.leases.claim()
    assert current_id(store) is None
    store.leases.succeed(quick, sample_outcome())
    store.leases.succeed(slow, sample_outcome())
    for ending in ("insecure", "failed", "cancelled"):
        feeder_job(store, "north", ending)
    feeder_job(store, "south", "secure")
    feeder_job(store, "north", "secure", owner="bob")
    feeder_job(store, "north", "secure", day=DAY + ONE_DAY)
    assert current_id(store) == second.id
    store.jobs.delete("ada", second.id)
    assert current_id(store) == first.id


def test_a_clock_that_was_set_back_does_not_hide_a_later_post(store):
    feeder_job(store, "north", "secure")
    backdate(store, tables.jobs.c.created_at, -3600)
    later = feeder_job(store, "north", "secure")
    assert current_id(store) == later.id


def test_retention_neither_takes_prices_in_force_nor_steps_back(store):
    today = dt.datetime.now(dt.UTC).date()
    past = today - 5 * ONE_DAY
    older, newer = (feeder_job(store, "north", "secure", day=past) for _ in range(2))
    in_force = feeder_job(store, "north", "secure", day=today)
    backdate(store, tables.jobs.c.finished_at, 100)
    assert store.jobs.delete_expired(50, 10) == [older.id]
    assert store.jobs.delete_expired(50, 10) == [newer.id]
    assert current_id(store, today) == in_force.id


def test_pages_give_each_feeder_once_with_its_latest_days(store):
    names = ["b", "Zürich 1", "a%"]
    for name in names:
        for ahead in (0, 5, 1, 5):
            add_job(store, feeder=name, day=DAY + ahead * ONE_DAY)
    add_job(store)
    add_job(store, "bob", feeder="c")
    first = store.feeders.page("ada", days=2, limit=2)
    second = store.feeders.page("ada", days=2, limit=2, cursor=first.next_cursor)
    assert second.next_cursor is None
    assert sorted(feeder.name for feeder in first.items + second.items) == sorted(names)
    for feeder in first.items + second.items:
        days = [((day.day - DAY).days, len(day.jobs)) for day in feeder.days]
        assert days == [(5, 2), (1, 1)]
    for cursor in ("AA", "é", "!"):
        with pytest.raises(BadCursor):
            store.feeders.page("ada", days=2, limit=2, cursor=cursor)


def test_today_is_that_of_each_feeders_own_clock(store):
    feeder_job(store, "auckland", "secure", day=DAY + ONE_DAY, timezone="Pacific/Auckland")
    feeder_job(store, "bern", "secure", day=DAY + ONE_DAY, timezone="Europe/Zurich")
    feeder_job(store, "closed", "secure", day=DAY - 30 * ONE_DAY)
    found = {
        feeder.name: [day.status for day in feeder.days]
        for feeder in store.feeders.today_and_tomorrow("ada", NOON)
    }
    assert found == {
        "auckland": ["secure", "missing"],
        "bern": ["missing", "secure"],
        "closed": ["missing", "missing"],
    }
    assert store.feeders.count_lacking_tomorrow(NOON) == 1


def test_the_feeders_that_lack_tomorrows_prices_are_counted_once_each(store):
    for name in ("done", "absent", "absent", "insecure", "failed", "queued", None):
        feeder_job(store, name, "secure")
    feeder_job(store, "done", "insecure", owner="bob")
    for name, ending in [("done", "secure"), ("new", "failed"), ("insecure",) * 2, ("failed",) * 2]:
        feeder_job(store, name, ending, day=DAY + ONE_DAY)
    feeder_job(store, "queued", "queued", day=DAY + ONE_DAY)
    assert store.feeders.count_lacking_tomorrow(NOON) == 5


def test_the_guides_sql_gives_each_feeders_current_prices_and_limits(store):
    day = dt.date(2027, 1, 14)

    def priced(name, price, ending="secure", owner="control-room", day=day):
        feeder_job(store, name, ending, owner=owner, day=day, price=price)

    for name in ("north", "south"):
        add_job(store, "control-room", feeder=name, day=day)
    overtaken = list(iter(store.leases.claim, None))
    priced("north", 1)
    priced("south", 2)
    for lease in overtaken:
        store.leases.succeed(lease, sample_outcome(price=7))
    priced("north", 7, "insecure")
    priced("north", 7, owner="another")
    priced("north", 7, day=day + ONE_DAY)
    priced(None, 7)

    one, every = re.findall(r"```sql\n(.*?)```", GUIDE.read_text("utf-8"), re.DOTALL)
    with store.database.connect() as connection:
        north, both = (connection.exec_driver_sql(query).all() for query in (one, every))
    assert [row.price for row in north] == [1 / 3, 0.5, 1, -0.0001]
    tariffs = [
        (row.feeder, row.price, row.import_limit_kw, row.excess_price, row.marginal_cost_per_kw)
        for row in both
    ]
    assert len(tariffs) == 2 * 2 * 2
    assert {
        ("north", 1, 7, 1.5, 0),
        ("north", -0.0001, 8, 2, 0.25),
        ("south", 2, 7, 1.5, 0),
        ("south", 0.5, 6, 2, None),
    } < set(tariffs)
