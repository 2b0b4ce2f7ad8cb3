"""A job's report."""

from app import stress_table
from app.report import answers, price_charts, solver_charts, stations
from app.report.charts import Table
from app.report.feeder_chart import FeederChart
from app.report.figures import THEME
from app.report.import_limits import ImportLimits
from app.report.limit_charts import limit_chart
from app.report.limit_readings import KINDS, bus_voltage_range, tightest_readings
from app.report.page import PLOTLY, render
from app.report.price_parts import highest_price, largest_surcharge, price_parts, rules_text
from app.report.priced_day import PricedDay
from models.schema import Request
from models.schema.details import Outcome
from models.wording import counted


def job_page(request: Request, outcome: Outcome, title: str) -> str:
    day = PricedDay(request, outcome)
    parts, voltages = price_parts(day), bus_voltage_range(day)
    tightest = tightest_readings(day, voltages)
    highest = highest_price(day, parts)
    shown_days = stations.shown_days(day)
    station_series = stations.station_series(day, shown_days)
    limit_charts = {kind: chart for kind in KINDS if (chart := limit_chart(day, kind))}
    figures = {
        "price-map": price_charts.price_map(day),
        "price-parts": price_charts.parts_chart(day),
        "feeder": FeederChart(day, voltages).figure(tightest),
        "import": stations.import_chart(day),
        "charge": stations.charge_chart(day),
        "scenarios": solver_charts.scenario_chart(day),
        "convergence": solver_charts.convergence_chart(day),
    }
    import_limits = None if day.result.excess_price is None else ImportLimits(day)
    if import_limits:
        figures |= import_limits.figures()
    stress_rows = stress_table.stress_rows(day.result.security)
    data = {
        "theme": THEME,
        "figures": figures | {str(kind): chart for kind, chart in limit_charts.items()},
        "prices": {"price": day.prices, "decimals": day.price_decimals, **vars(parts)},
        "first_shown": highest
        if parts.feeder[highest]
        else largest_surcharge(day, parts) or highest,
        "stations": station_series,
    }
    return render(
        "job.html",
        scripts=(PLOTLY, "charts.js", "job.js"),
        data=data,
        title=title,
        subtitle=_subtitle(day),
        day=day,
        answers=[
            answers.security_answer(day),
            answers.cost_answer(day),
            answers.tightness_answer(day, tightest),
            answers.price_answer(day, parts),
        ],
        violations=answers.violations_table(day),
        stress=Table(stress_table.TITLE, stress_table.COLUMNS, stress_rows, stress_table.NOTE),
        import_limits=import_limits,
        rules=rules_text(day),
        price_table=price_charts.price_table(day),
        limit_kinds=list(limit_charts),
        shown_days=shown_days,
        station_table=stations.station_table(day, station_series),
        scenario_note=solver_charts.scenario_note(day),
        convergence_note=solver_charts.convergence_note(day),
    )


def _subtitle(day: PricedDay) -> str:
    request = day.request
    facts = [
        f"{request.day:%A} {request.day.day} {request.day:%B %Y}",
        request.timezone,
        f"{len(day.times)} periods of {request.step_minutes} min",
        f"{counted(len(request.stations), 'station')} on a feeder of "
        f"{counted(len(day.feeder.bus_ids), 'bus', 'buses')}",
    ]
    return " · ".join(facts)
