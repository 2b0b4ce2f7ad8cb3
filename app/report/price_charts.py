"""Prices by bus and period, and one bus's prices split into their parts."""

import numpy as np

from app.report import figures
from app.report.charts import Table
from app.report.figures import Figure, Trace, steps, titled
from app.report.priced_day import PricedDay
from app.report.time_map import BLUES, map_height_px, time_map

_EXPLANATION_PX = 75
_HATCHING = {"shape": "/", "size": 5, "fgcolor": figures.TEAL, "bgcolor": "white"}


def price_map(day: PricedDay) -> Figure:
    buses = [f"Bus {entry.bus}" for entry in day.result.prices]
    prices = {"z": day.prices, "colorscale": BLUES, "showscale": bool(np.ptp(day.prices) > 0)}
    hover = f"<b>%{{z:.{day.price_decimals}f}}</b> {day.result.currency}/kWh"
    return time_map(day, buses, prices, hover)


def parts_chart(day: PricedDay) -> Figure:
    """The page fills each trace, by its `meta`, with the chosen bus's figures."""

    def bars(key: str, name: str, colour: str, **marker: object) -> Trace:
        return {"type": "bar", "meta": key, "name": name, "marker": {"color": colour, **marker}}

    traces = [
        bars("floor", "Floor", figures.PALE),
        bars("rules", "Tariff rules", figures.LIGHT_BLUE),
        bars("added", "Feeder adds", figures.ORANGE),
        bars("removed", "Feeder takes off", "white", pattern=_HATCHING),
        steps("Price", figures.INK, meta="price"),
    ]
    hover = {"x": day.times, "hovertemplate": f"%{{customdata:.{day.price_decimals}f}}"}
    layout = {
        "height": map_height_px(len(day.prices)) - _EXPLANATION_PX,
        "barmode": "overlay",
        "bargap": 0.08 if day.request.step_minutes == 60 else 0,
        "hovermode": "x unified",
        "xaxis": day.time_axis(),
        "yaxis": titled(f"{day.result.currency}/kWh"),
    }
    return {"data": [trace | hover for trace in traces], "layout": layout}


def price_table(day: PricedDay) -> Table:
    verdict = "secure" if day.result.security.secure else "not secure"
    return Table(
        f"All prices in {day.result.currency} per kWh ({verdict})",
        ["Bus", *day.times],
        [[entry.bus, *map(day.price_text, entry.price)] for entry in day.result.prices],
    )
