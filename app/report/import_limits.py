"""Import limits that are part of the tariff: how fully they are used, and what they cost."""

import numpy as np

from app.report import figures
from app.report.charts import Table
from app.report.figures import Figure
from app.report.priced_day import PricedDay
from app.report.time_map import BLUES, time_map

_MOST_ROWS = 10
_KW_TOLERANCE = 0.05  # Half of the last digit shown.
# A limit that is only reached keeps the darkest blue; one that is passed turns red.
_PASSED_PERCENT = 110
_USE_COLOURS = [[at * 100.5 / _PASSED_PERCENT, colour] for at, colour in BLUES]
_USE_COLOURS += [[100.5 / _PASSED_PERCENT, figures.RED], [1, figures.RED]]
_SAVING_COLOURS = [[0, "#faf5ee"], [0.5, "#f0b56b"], [1, "#9a4f00"]]


class ImportLimits:
    """Arrays are [station, period], in the request's order of stations."""

    def __init__(self, day: PricedDay) -> None:
        self._day = day
        self._ids = [station.id for station in day.request.stations]
        by_station = {entry.station: entry for entry in day.result.import_limits}
        limits = [by_station[station] for station in self._ids]
        self._limit_kw = np.array([entry.import_limit_kw for entry in limits])
        unknown = [np.nan] * len(day.times)
        self._saving = np.array([entry.marginal_cost_per_kw or unknown for entry in limits])
        self._draw_kw = np.zeros_like(self._limit_kw)
        row_of = {station: row for row, station in enumerate(self._ids)}
        for plan in day.outcome.dispatch:
            most_kw = self._draw_kw[row_of[plan.station]]
            np.maximum(most_kw, plan.most_grid_kw, out=most_kw)
        self._is_passed = self._draw_kw > self._limit_kw + _KW_TOLERANCE

    def note(self) -> str:
        day, excess = self._day, self._day.result.excess_price or []
        prices = " to ".join(dict.fromkeys(map(day.price_text, (min(excess), max(excess)))))
        passing = int(self._is_passed.any(axis=1).sum())
        return (
            f"A kWh above a station's limit costs it {prices} {day.result.currency}. "
            f"Of {len(self._ids):,} stations, {passing or 'none'} "
            f"{'pass their' if passing > 1 else 'passes its'} limit on a scenario day. "
            "Click a cell to see that station's day below."
        )

    def figures(self) -> dict[str, Figure]:
        percent = 100 * self._draw_kw / np.maximum(self._limit_kw, _KW_TOLERANCE)
        use = {
            "z": np.where(self._is_passed, _PASSED_PERCENT, np.minimum(percent, 100).round(1)),
            "zmin": 0,
            "zmax": _PASSED_PERCENT,
            "colorscale": _USE_COLOURS,
            "customdata": np.dstack([self._draw_kw, self._limit_kw]).round(1),
        }
        saving = {
            "z": self._saving.round(4),
            "zmin": 0,
            "zmax": float(np.nan_to_num(self._saving).max()) or 1,
            "colorscale": _SAVING_COLOURS,
        }
        used = "<b>%{customdata[0]}</b> of %{customdata[1]} kW"
        saved = f"<b>%{{z:.4f}}</b> {self._day.result.currency} per kW"
        return {
            "limit-use": time_map(self._day, self._ids, use, used),
            "limit-cost": time_map(self._day, self._ids, saving, saved),
        }

    def dearest(self) -> Table:
        day, saving = self._day, np.nan_to_num(self._saving).round(4)
        order = np.argsort(-saving, axis=None, kind="stable")[:_MOST_ROWS]
        places = [divmod(int(position), len(day.times)) for position in order]
        rows = [
            [
                self._ids[at[0]],
                day.times[at[1]],
                f"{self._limit_kw[at]:z,.1f}",
                f"{self._draw_kw[at]:z,.1f}",
                f"{saving[at]:,.4f}",
            ]
            for at in places
            if saving[at] > 0
        ]
        saves = f"One more kW saves, {day.result.currency}"
        columns = ["Station", "From", "Limit, kW", "Highest draw, kW", saves]
        return Table("The limits that cost most", columns, rows)
