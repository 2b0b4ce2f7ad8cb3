"""The feeder as a tree, with its stations and its weakest points."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from app.report import figures
from app.report.figures import Figure, Trace, plain, shorten
from app.report.limit_readings import BusVoltageRange, Reading
from app.report.priced_day import PricedDay
from app.report.tree_layout import tree_layout
from models.wording import name_some

_MOST_LABELLED_BUSES = 70
_MOST_LABELLED_STATIONS = 40
_ROW_PX, _MARGINS_PX, _MOST_HEIGHT_PX = 62, 120, 760
_LEAST_HEIGHT_PX = 250
_COLOURS = [[0, figures.RED], [0.2, "#ee9b3a"], [0.5, "#ecdca0"], [1, "#5b9bd0"]]


class FeederChart:
    def __init__(self, day: PricedDay, voltages: BusVoltageRange) -> None:
        self._day, self._voltages = day, voltages
        self._parent: list[int] = day.feeder.parent_bus.tolist()
        self._x, self._y = tree_layout(self._parent)
        self._rows, self._columns = max(self._y) + 1, max(self._x) + 1
        wanted_px = _MARGINS_PX + _ROW_PX * self._rows
        self._height_px = min(max(_LEAST_HEIGHT_PX, wanted_px), _MOST_HEIGHT_PX)
        self._row_px = (self._height_px - _MARGINS_PX) / self._rows
        self._is_roomy = len(self._parent) <= _MOST_LABELLED_BUSES and self._row_px >= _ROW_PX
        self._bus_px = 11 if self._is_roomy else min(max(4, self._row_px / 3), 8)
        self._bus_fed_by = dict(
            zip(day.feeder.branch_ids, day.feeder.branch_bus.tolist(), strict=True)
        )

    def figure(self, tightest: list[Reading]) -> Figure:
        loaded = [self._bus_fed_by[r.place] for r in tightest if r.kind == "loading"]
        traces = [
            self._branches(range(1, len(self._parent)), figures.PALE, 2) | {"showlegend": False},
            self._branches(loaded, figures.PURPLE, 5) | {"name": "Most loaded branch"},
            self._transformers(),
            self._source(),
            self._stations(),
            self._buses(),
            *self._labels(),
        ]
        top, bottom = -75 / self._row_px, self._rows - 1 + 40 / self._row_px
        layout = {
            "height": self._height_px,
            "hovermode": "closest",
            "xaxis": {"visible": False, "range": [-0.04 * self._columns, 1.04 * self._columns - 1]},
            "yaxis": {"visible": False, "range": [bottom, top]},
            "annotations": [self._callout(reading) for reading in tightest[:1]],
        }
        return {"data": [trace for trace in traces if trace["x"]], "layout": layout}

    def _branches(self, far_ends: Iterable[int], colour: str, width: int) -> Trace:
        x: list[int | None] = []
        y: list[int | None] = []
        for bus in far_ends:
            above = self._parent[bus]
            x += [self._x[above], self._x[above], self._x[bus], None]
            y += [self._y[above], self._y[bus], self._y[bus], None]
        line = {"color": colour, "width": width}
        return {"mode": "lines", "x": x, "y": y, "line": line, "hoverinfo": "skip"}

    def _markers(self, name: str, buses: list[int], left: float = 0, **marker: Any) -> Trace:
        return {
            "mode": "markers",
            "name": name,
            "x": [self._x[bus] - left for bus in buses],
            "y": [self._y[bus] for bus in buses],
            "marker": marker,
            "hoverinfo": "skip",
            "cliponaxis": False,
        }

    def _transformers(self) -> Trace:
        ids = self._day.feeder.bus_ids
        ends = {frozenset((t.hv_bus, t.lv_bus)) for t in self._day.request.network.transformers}
        fed = [b for b in range(1, len(ids)) if frozenset((ids[b], ids[self._parent[b]])) in ends]
        outline = {"width": 1.5, "color": figures.INK}
        size = self._bus_px + 2
        return self._markers(
            "Transformer", fed, 0.5, symbol="bowtie", size=size, color="white", line=outline
        )

    def _source(self) -> Trace:
        return self._markers("Source", [0], symbol="diamond", size=20, color=figures.INK)

    def _station_buses(self) -> list[int]:
        return [self._day.bus_position[entry.bus] for entry in self._day.result.prices]

    def _stations(self) -> Trace:
        square: dict[str, Any] = {"symbol": "square", "size": 1.8 * self._bus_px, "color": "white"}
        outline = {"width": 1.5 if self._is_roomy else 1, "color": figures.INK}
        return self._markers("Station", self._station_buses(), line=outline, **square)

    def _labels(self) -> list[Trace]:
        """Those for which there is room; hovering gives the rest."""

        def text(buses: list[int], names: list[str], position: str, **font: Any) -> Trace:
            # An unseen marker keeps the text clear of a station's square.
            return self._markers("", buses, size=1.5 * self._bus_px, opacity=0) | {
                "mode": "markers+text",
                "text": [plain(name) for name in names],
                "textposition": position,
                "textfont": font,
                "showlegend": False,
            }

        ids, priced = self._day.feeder.bus_ids, self._day.result.prices
        stations = [
            shorten(first, 12) + (f" +{len(others)}" if others else "")
            for first, *others in (entry.stations for entry in priced)
        ]
        if self._is_roomy:
            buses = [shorten(bus, 8) for bus in ids]
            return [
                text(list(range(len(ids))), buses, "top center", size=10, color=figures.MUTED),
                text(self._station_buses(), stations, "bottom right", size=11, weight="bold"),
            ]
        if len(priced) <= _MOST_LABELLED_STATIONS:
            return [text(self._station_buses(), stations, "top right", size=9, weight="bold")]
        return []

    def _buses(self) -> Trace:
        ids, voltages = self._day.feeder.bus_ids, self._voltages
        least_pu = np.fmin.reduce(np.fmin(voltages.above_min_pu, voltages.below_max_pu), axis=1)
        lowest_pu = np.fmin.reduce(voltages.lowest_pu, axis=1)
        highest_pu = np.fmax.reduce(voltages.highest_pu, axis=1)
        stations = {entry.bus: entry.stations for entry in self._day.result.prices}
        hover = []
        for bus, low, high in zip(ids, lowest_pu, highest_pu, strict=True):
            lines = [f"Bus {shorten(bus, 60)}"]
            lines.append("no power flow" if np.isnan(low) else f"{low:.4f} to {high:.4f} pu")
            if bus in stations:
                lines.append(name_some([shorten(name, 30) for name in stations[bus]], 3))
            hover.append("<br>".join(map(plain, lines)))
        return self._markers(
            "Bus",
            list(range(len(ids))),
            size=self._bus_px,
            color=least_pu.round(5),
            colorscale=_COLOURS,
            cmin=0,
            cmax=np.fmax.reduce(least_pu, initial=0.01),
            colorbar={"thickness": 10, "outlinewidth": 0, "len": 180, "lenmode": "pixels"}
            | {"title": {"text": "To the voltage limit, pu", "side": "right"}},
        ) | {"hoverinfo": "text", "hovertext": hover, "showlegend": False}

    def _callout(self, reading: Reading) -> dict[str, Any]:
        on_branch = reading.kind == "loading"
        bus = (self._bus_fed_by if on_branch else self._day.bus_position)[reading.place]
        leftwards = self._x[bus] > max(self._x) / 2
        colour = figures.RED if reading.is_broken else figures.INK
        where, when = plain(shorten(reading.where, 30)), self._day.times[reading.period]
        return {
            "x": self._x[bus] - (0.5 if on_branch else 0),
            "y": self._y[bus],
            "text": f"<b>Weakest point:</b> {where}, {reading.figure} at {when}",
            "xanchor": "right" if leftwards else "left",
            "ax": -34 if leftwards else 34,
            "ay": -48,
            "standoff": 7,
            "arrowhead": 2,
            "arrowwidth": 1.5,
            "arrowcolor": colour,
            "bordercolor": colour,
            "borderpad": 4,
            "bgcolor": "rgba(255, 255, 255, 0.9)",
        }
