"""The four answers at the top of the report, and the broken limits behind a "no"."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Literal

from app.report.charts import Table
from app.report.figures import shorten
from app.report.limit_readings import Reading, collapsed_periods, insecure_periods
from app.report.price_parts import PriceParts, highest_price, largest_surcharge
from app.report.priced_day import PricedDay
from models.schema.result import Violation
from models.wording import counted, name_some

_KIND_NAMES = {"min_voltage": "Low voltage", "max_voltage": "High voltage", "loading": "Loading"}
_CAUSES = {"base_load": "The base load alone", "stations": "The stations"}
_MOST_SPANS = 3


@dataclass(frozen=True)
class Answer:
    id: str
    question: str
    headline: str
    details: list[str]
    unit: str = ""
    tone: Literal["plain", "good", "caution", "bad"] = "plain"


def security_answer(day: PricedDay) -> Answer:
    security, days = day.result.security, len(day.result.scenarios)
    question = "Is the day secure?"
    if not security.secure:
        broken_days = len({violation.date for violation in security.violations})
        by_base_load = sum(violation.cause == "base_load" for violation in security.violations)
        details = [
            f"A limit breaks on {broken_days} of {counted(days, 'scenario day')}.",
            f"The base load alone causes {by_base_load:,} of "
            f"{counted(len(security.violations), 'violation')}."
            if by_base_load
            else "Those limits hold with every station switched off.",
        ]
        return Answer("security", question, "Not secure", details, tone="bad")

    holds = f"Every limit holds on {days} of {counted(days, 'scenario day')}"
    if margin := security.margin_reached or day.request.uncertainty.demand_margin:
        holds += (
            f", {'and' if security.margin_held else 'but not'} with demand {margin * 100:g}% higher"
        )
    details = [f"{holds}."]
    if day.request.solver.ties == "cooperative":
        details.append("This assumes that stations pick the kindest of equally cheap plans.")
    unpriced = day.time_spans(insecure_periods(day, day.outcome.comparison.unpriced))
    details.append(
        f"Unpriced charging would break a limit during {name_some(unpriced, _MOST_SPANS)}."
        if unpriced
        else "Unpriced charging would hold them on the scenario days too."
    )
    if failed := sum(not test.holds for test in security.stress):
        tests = counted(len(security.stress), "stress test")
        details.append(f"A limit breaks in {failed} of {tests}.")
    is_firm = security.margin_held and not failed
    return Answer("security", question, "Secure", details, tone="good" if is_firm else "caution")


def cost_answer(day: PricedDay) -> Answer:
    cost = day.result.cost
    gap = "" if cost.gap is None else f" (gap {cost.gap:.2%})"
    details = [
        f"Purchase {cost.purchase:,.2f}, losses {cost.losses:,.2f}, shedding {cost.shedding:,.2f}; "
        f"{cost.shedding_rate:.1%} of demand is shed.",
        f"No tariff as secure costs less than {cost.lower_bound:,.2f}{gap}.",
    ]
    if cost.headroom_premium:
        details.append(f"{cost.headroom_premium:,.2f} of the cost buys {day.result.premium_buys}.")
    return Answer("cost", "What does it cost?", f"{cost.total:,.2f}", details, day.result.currency)


def tightness_answer(day: PricedDay, tightest: list[Reading]) -> Answer:
    question = "Where and when is it tightest?"
    details = [f"At {day.times[r.period]}, {r.where} reaches {r.against_limit}." for r in tightest]
    if not day.feeder.rated.any():
        details.append("No branch has a rating, so loading is not checked.")
    if collapsed := collapsed_periods(day.outcome.comparison.priced):
        spans = name_some(day.time_spans(collapsed), _MOST_SPANS)
        details.insert(0, f"The power flow has no solution during {spans}.")
        return Answer("tightest", question, "No power flow", details, tone="bad")
    worst = tightest[0]
    where = shorten(worst.where[0].upper() + worst.where[1:], 24)
    tone: Literal["bad", "plain"] = "bad" if worst.is_broken else "plain"
    return Answer("tightest", question, where, details, f"at {day.times[worst.period]}", tone)


def price_answer(day: PricedDay, parts: PriceParts) -> Answer:
    bus, period = highest_price(day, parts)
    details = [
        f"Bus {day.result.prices[bus].bus} at {day.times[period]}: "
        f"floor {day.price_text(parts.floor[period])}, "
        f"tariff rules {day.price_text(parts.rules[bus, period], '+')}, "
        f"feeder {day.price_text(parts.feeder[bus, period], '+')}.",
    ]
    if parts.feeder[bus, period] == 0 and (most := largest_surcharge(day, parts)):
        details.append(
            f"The feeder adds most at bus {day.result.prices[most[0]].bus}, "
            f"{day.times[most[1]]}: {day.price_text(parts.feeder[most], '+')}."
        )
    else:
        details.append(parts.reason(bus, period))
    price, unit = day.price_text(day.prices[bus, period]), f"{day.result.currency}/kWh"
    return Answer("highest", "Why is the top price so high?", price, details, unit)


def violations_table(day: PricedDay) -> Table:
    """One row per place, kind and cause, worst first."""
    period_of = {start.timestamp(): period for period, start in enumerate(day.result.periods)}
    groups: dict[tuple[str, str | None, str], list[Violation]] = defaultdict(list)
    for violation in day.result.security.violations:
        groups[violation.kind, violation.bus or violation.line, violation.cause].append(violation)

    ranked = []
    for (kind, place, cause), group in groups.items():
        periods = sorted({period_of[violation.period.timestamp()] for violation in group})
        found = [
            Reading(v.kind, place, period_of[v.period.timestamp()], v.value, v.limit)
            for v in group
            if v.kind != "no_power_flow" and place and v.value is not None and v.limit is not None
        ]
        worst = min(found, key=lambda reading: reading.distance, default=None)
        row = (
            _KIND_NAMES.get(kind, "No power flow"),
            worst.where if worst else "whole feeder",
            worst.against_limit if worst else "–",
            ", ".join(day.time_spans(periods)),
            len({violation.date for violation in group}),
            _CAUSES[cause],
        )
        ranked.append((worst.distance_share if worst else -float("inf"), row))
    return Table(
        "Broken limits",
        ("Limit", "Where", "Worst", "When", "Days", "Cause"),
        [row for _, row in sorted(ranked, key=lambda pair: pair[0])],
        "The worst place in each period of each scenario day; others may be past their limits too.",
    )
