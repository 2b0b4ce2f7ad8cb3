"""What the studies' tables and charts share."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from app.report import Chart, Table, charts_page, figures
from app.report.figures import Figure, Trace, titled
from models.studies.play import ExpectedCost, Performance, PlayedDay

COLOURS = (figures.BLUE, figures.ORANGE, figures.TEAL, figures.PURPLE, figures.MUTED, figures.INK)
COST_COLUMNS = ("purchase", "losses", "shedding", "total", "shed")
FEEDER_COLUMNS = ("insecure days", "min pu", "max pu", "swing pu", "outside", "loading")
FEEDER_NOTE = (
    "Swing is the most that one bus's voltage moves within a day. Outside is the share of "
    "bus-periods beyond a voltage limit."
)
DIFFERING_NOTE = "Each station differs from its description in one way each day, drawn by the seed."
_TEXT_WIDTH = 100


@dataclass(frozen=True)
class Presentation:
    title: str
    introduction: str
    blocks: Sequence[Chart | Table]

    def page(self, warnings: Sequence[str] = ()) -> str:
        warnings_of = [Table("Warnings", [], [], " ".join(warnings))] if warnings else []
        return charts_page(self.title, [*self.blocks, *warnings_of], self.introduction)

    def text(self) -> str:
        tables = [_as_text(block) for block in self.blocks if isinstance(block, Table)]
        introduction = textwrap.fill(self.introduction, _TEXT_WIDTH, break_on_hyphens=False)
        return "\n\n".join([introduction, *tables])


def _as_text(table: Table) -> str:
    rows = [[str(cell) for cell in row] for row in (table.columns, *table.rows)]
    first, *others = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = ["  ".join([row[0].ljust(first), *map(str.rjust, row[1:], others)]) for row in rows]
    return "\n".join([table.title, *textwrap.wrap(table.note, _TEXT_WIDTH), *lines])


def cell(value: float | None, form: str = ",.2f") -> str:
    """What rounds to zero has no minus sign."""
    return "-" if value is None else format(value, f"z{form}")


def cost_cells(cost: ExpectedCost) -> list[str]:
    parts = cost.purchase, cost.losses, cost.shedding, cost.total
    return [*map(cell, parts), cell(cost.shedding_rate, ".2%")]


def insecure_cell(score: Performance) -> str:
    return f"{score.insecure_days} of {score.day_count}"


def feeder_cells(score: Performance) -> list[str]:
    voltages = score.min_voltage_pu, score.max_voltage_pu, score.voltage_swing_pu
    return [
        insecure_cell(score),
        *(cell(voltage, ".4f") for voltage in voltages),
        cell(score.voltage_violation_rate, ".2%"),
        f"{score.max_loading_percent:.1f}%" if score.max_loading_percent else "-",
    ]


def line(name: str, x: Sequence[object], y: Sequence[object], position: int = 0) -> Trace:
    style = {"color": COLOURS[position % len(COLOURS)], "width": 1.5}
    return {"name": name, "x": x, "y": y, "mode": "lines+markers", "line": style}


def day_chart(series: dict[str, Sequence[PlayedDay]], field: str, unit: str) -> Figure:
    """One figure of each played day, with a red cross on the days that broke a limit."""
    traces = [
        line(name, [day.date for day in days], [getattr(day, field) for day in days], position)
        | {"marker": {"size": 4}}
        for position, (name, days) in enumerate(series.items())
    ]
    if broken := [day for days in series.values() for day in days if not day.secure]:
        traces.append(
            {
                "name": "limit broken",
                "x": [day.date for day in broken],
                "y": [getattr(day, field) for day in broken],
                "mode": "markers",
                "marker": {"color": figures.RED, "symbol": "x", "size": 7},
                "hoverinfo": "skip",
            }
        )
    layout = {"hovermode": "x unified", "showlegend": True, "yaxis": titled(unit)}
    return {"data": traces, "layout": layout | {"xaxis": {"type": "category", "nticks": 5}}}


def feeder_charts(series: dict[str, Sequence[PlayedDay]], when: str) -> list[Chart]:
    charts = [Chart(f"Lowest voltage {when}", day_chart(series, "min_voltage_pu", "pu"))]
    if any(day.max_loading_percent for days in series.values() for day in days):
        loading = day_chart(series, "max_loading_percent", "% of rating")
        charts.append(Chart(f"Highest loading {when}", loading))
    return charts


def bar_chart(names: Sequence[str], bars: Mapping[str, object], **yaxis: object) -> Figure:
    traces = [{"type": "bar", "name": name, "x": names, "y": y} for name, y in bars.items()]
    return {"data": traces, "layout": {"xaxis": {"type": "category"}, "yaxis": yaxis}}


def insecure_chart(names: Sequence[str], samples: dict[str, dict[str, Performance]]) -> Figure:
    """From zero, and up to at least 5%, or Plotly would make a mountain of nothing."""
    shares = {
        sample: [s.insecure_days / s.day_count if (s := scores.get(n)) else None for n in names]
        for sample, scores in samples.items()
    }
    top = max(0.05, *(1.05 * (share or 0) for bars in shares.values() for share in bars))
    return bar_chart(names, shares, tickformat=".1~%", range=[0, top])


def describe_days(days: Sequence[PlayedDay]) -> str:
    if len(days) == 1:
        return f"1 day, {days[0].date}"
    return f"{len(days)} days from {days[0].date} to {days[-1].date}"


def describe_noise(noise: float) -> str:
    return f", with {noise * 100:g}% noise on each station's hourly demand" if noise else ""
