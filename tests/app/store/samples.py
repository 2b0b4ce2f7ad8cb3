"""Made-up contents for the store, and ways to age them."""

import datetime as dt

from sqlalchemy import func, select

from app.store import tables
from app.store.records import JobError
from models.schema.details import Dispatch, Envelope, Outcome

DAY = dt.date(2026, 10, 25)
# The hour that the autumn clock change repeats.
PERIODS = ["2026-10-25T02:00:00+02:00", "2026-10-25T02:00:00+01:00"]
OUTCOME_TABLES = (
    tables.results,
    tables.prices,
    tables.import_limits,
    tables.costs,
    tables.voltages,
    tables.dispatch,
)


def add_job(store, owner="ada", day=DAY, **options):
    job, _ = store.jobs.create(owner, '{"a": "ü"}', day=day, time_limit_s=7, **options)
    return job


def finished_job(store, owner="ada", **figures):
    job = add_job(store, owner)
    assert store.leases.succeed(store.leases.claim(), sample_outcome(**figures))
    return job


def feeder_job(store, feeder, ending, owner="ada", price=0.3, **options):
    """Ending: secure, insecure, failed, cancelled, running or queued. Needs an empty queue."""
    job = add_job(store, owner, feeder=feeder, **options)
    if ending == "cancelled":
        store.jobs.cancel(owner, job.id)
    elif ending != "queued":
        lease = store.leases.claim()
        assert lease.job_id == job.id
        if ending == "failed":
            store.leases.fail(lease, JobError(code="crashed", detail="It fell."))
        elif ending != "running":
            store.leases.succeed(lease, sample_outcome(price, secure=ending == "secure"))
    return job


def count_rows(store, among=OUTCOME_TABLES):
    with store.database.connect() as connection:
        return sum(connection.scalar(select(func.count()).select_from(table)) for table in among)


def backdate(store, column, seconds):
    """Set every value of a time column to so long ago."""
    update = column.table.update().where(column.is_not(None))
    with store.database.connect() as connection:
        connection.execute(update.values({column: store.database.now(-seconds)}))


def sample_outcome(price=0.1 + 0.2, secure=True, seconds=1.5):
    """Ids are out of order under every collation, and figures need all their digits."""
    prices = [
        {"bus": "9", "stations": ["zürich"], "price": [price, -0.0001]},
        {"bus": "10", "stations": ["Aarau"], "price": [1 / 3, 0.5]},
    ]
    days = [
        {"station": station, "date": date}
        for station in ("zürich", "Aarau")
        for date in ("2025-10-26", "2025-10-24")
    ]
    costs = {"purchase": 1 / 7, "losses": 2.0, "shedding": 3.0, "total": 5 + 1 / 7}
    plan = {name: [len(name), 1e-9] for name in Dispatch.model_fields if "_kw" in name}
    envelope = {name: [None, None] for name in Envelope.model_fields}
    result = {
        "periods": PERIODS,
        "currency": "CHF",
        "prices": prices,
        "import_limits": [
            {"station": "zürich", "import_limit_kw": [7, 8], "marginal_cost_per_kw": [0, 0.25]},
            {"station": "Aarau", "import_limit_kw": [5, 6]},
        ],
        "excess_price": [1.5, 2],
        "cost": {**costs, "shedding_rate": 0.1, "lower_bound": 5, "gap": None},
        "security": {
            "secure": secure,
            "min_voltage_pu": 0.96,
            "max_voltage_pu": 1,
            "max_loading_percent": 0,
            "margin_held": secure,
            "violations": [],
        },
        "ambiguity": {"method": "so", "radius_kwh": None, "copula_radius": None},
        "scenarios": [{"date": "2025-10-26", "demand_kwh": 9, "probability": 1, "cost": 5}],
        "solver": {
            "status": "converged",
            "seconds": seconds,
            "seconds_to_first_secure": None,
            "iterations": [],
            "versions": {},
        },
        "warnings": ["It's 5 °C"],
    }
    return Outcome(
        result=result,
        costs=[{**day, **costs, "demand_kwh": 9, "shed_kwh": 1} for day in days],
        voltages=[
            {"bus": bus, "min_voltage_pu": [0.96, 0.97 - place / 7], "max_voltage_pu": [1, 1.01]}
            for place, bus in enumerate(["9", "source", "10"])
        ],
        dispatch=[{**day, **plan} for day in days],
        comparison={
            **dict.fromkeys(["priced", "unpriced", "cheapest"], envelope),
            "cheapest_prices": prices,
        },
    )
