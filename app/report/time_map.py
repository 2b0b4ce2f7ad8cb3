"""A heat map with a row for each bus or station, and a column for each period."""

from collections.abc import Sequence

from app.report.figures import Figure, Trace, plain, shorten
from app.report.priced_day import PricedDay

BLUES = [(0, "#eef4fa"), (0.35, "#9cc4e4"), (0.7, "#2f7bbb"), (1, "#0d2f57")]

_MOST_TILED_ROWS = 40
_ROW_PX, _LEAST_HEIGHT_PX, _MOST_HEIGHT_PX = 16, 330, 560


def map_height_px(rows: int) -> int:
    return min(max(_LEAST_HEIGHT_PX, 50 + _ROW_PX * rows), _MOST_HEIGHT_PX)


def time_map(day: PricedDay, rows: Sequence[str], values: Trace, hover: str) -> Figure:
    """`values` holds the trace's `z` and its colours; `hover` is the template for one value."""
    gap = 1 if len(rows) <= _MOST_TILED_ROWS else 0
    heatmap = {
        "type": "heatmap",
        "x": day.times,
        "y": [plain(row) for row in rows],
        "xgap": gap if day.request.step_minutes == 60 else 0,
        "ygap": gap,
        "colorbar": {"thickness": 10, "outlinewidth": 0, "xpad": 4, "ypad": 0},
        "hovertemplate": f"%{{y}} at %{{x}}<br>{hover}<extra></extra>",
    }
    short_names = {plain(row): plain(shorten(row)) for row in rows if shorten(row) != row}
    layout = {
        "height": map_height_px(len(rows)),
        "xaxis": day.time_axis(),
        "yaxis": {"type": "category", "autorange": "reversed", "showgrid": False}
        | {"labelalias": short_names},
    }
    return {"data": [heatmap | values], "layout": layout}
