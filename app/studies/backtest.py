"""The backtest, by method and demand margin."""

from collections.abc import Sequence

from app.report import Chart, Table
from app.studies import layout
from app.studies.layout import Presentation, cost_cells, day_chart, feeder_cells
from models.studies.backtest import Backtest, BacktestDay
from models.studies.play import Performance, PlayedDay

_WARNED_NOTE = (
    "Warned counts the insecure days whose prices were already not secure on their scenario days."
)


def present(study: Backtest, keep_profile: bool = False) -> Presentation:
    policies = {f"{p.method}, margin {p.demand_margin:g}": p for p in study.walks}
    days = {name: policy.days for name, policy in policies.items()}
    scores = {name: policy.score for name, policy in policies.items()}
    samples = {"as described": scores}
    blocks: list[Chart | Table] = [
        *_tables("", f"{layout.FEEDER_NOTE} {_WARNED_NOTE}", scores, days, study.currency)
    ]
    if differing := {name: p.differing for name, p in policies.items() if p.differing}:
        samples["stations differ"] = differing
        played = {name: policy.differing_days for name, policy in policies.items()}
        when = " with stations that differ"
        blocks += _tables(when, layout.DIFFERING_NOTE, differing, played, study.currency)
    series = dict[str, Sequence[PlayedDay]](days)
    blocks += [
        Chart("Days that broke a limit", layout.insecure_chart(list(policies), samples)),
        *layout.feeder_charts(series, "of each day"),
        Chart("Cost of each day", day_chart(series, "total", study.currency)),
        Chart("Energy shed on each day", day_chart(series, "shed_kwh", "kWh")),
    ]
    introduction = _introduction(study) + _describe_base_load(study.walks[0].days, keep_profile)
    return Presentation("Backtest", introduction, blocks)


def _tables(
    when: str,
    note: str,
    scores: dict[str, Performance],
    days: dict[str, list[BacktestDay]],
    currency: str,
) -> list[Table]:
    return [
        Table(
            f"The feeder{when}",
            ["prices", *layout.FEEDER_COLUMNS, "warned"],
            [[name, *feeder_cells(score), _warned(days[name])] for name, score in scores.items()],
            note,
        ),
        Table(
            f"Mean cost{when}, in {currency} a day",
            ["prices", *layout.COST_COLUMNS],
            [[name, *cost_cells(score)] for name, score in scores.items()],
        ),
    ]


def _warned(days: list[BacktestDay]) -> int:
    return sum(not (day.secure or day.promised_secure) for day in days)


def _introduction(study: Backtest) -> str:
    forecast = "no weather forecast"
    if study.temperature_error_c is not None or study.rain_error is not None:
        forecast = (
            f"a forecast that errs by {study.temperature_error_c or 0:g} °C and by "
            f"{(study.rain_error or 0) * 100:g}% of the rain"
        )
    how_often = "each day" if study.reprice_every == 1 else f"every {study.reprice_every} days"
    return (
        f"Played {layout.describe_days(study.walks[0].days)} under the worst tie"
        f"{layout.describe_noise(study.demand_noise)}. Prices were made {how_often}, from earlier "
        f"days and {forecast}. Seed {study.seed}."
    )


def _describe_base_load(days: list[BacktestDay], keep_profile: bool) -> str:
    if days[0].load_within_band is None:
        return " The base load was the request's expected one on every day."
    basis = "the request's profile" if keep_profile else "a band from earlier measurements"
    outside = sum(not day.load_within_band for day in days)
    return (
        f" The base load was the measured one. Prices allowed for {basis} and any load margin, "
        f"and the load left that range on {outside} of {len(days)} days."
    )
