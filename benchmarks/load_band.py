"""How often the base-load band from measured power holds, on days that it has not seen.

    python -m benchmarks.load_band MEASURED.csv [--timezone UTC] [--load-column NAME]

docs/base-load.md credits the data and gives the figures.
"""

import argparse
import datetime as dt
from pathlib import Path

import numpy as np

from app.formats.load import LoadSeries, MeasuredLoadOptions, read_measured_load
from app.formats.load.band import USUAL_COVERAGE, band_from_history, whole_days_before
from app.request_file import read_source
from models.arrays import Floats
from models.clock import build_clock

WARM_UP_DAYS = 28
COVERAGES = (0.8, 0.9, USUAL_COVERAGE, 0.99)
MARGINS = (0.1, 0.2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--timezone", default="UTC")
    parser.add_argument("--load-column")
    arguments = parser.parse_args()
    options = MeasuredLoadOptions(timezone=arguments.timezone, load_column=arguments.load_column)
    measured = read_measured_load([read_source(arguments.file)], options)
    print(measured.understood["load"], *measured.warnings, sep="\n")
    for lead_days in (2, 1):
        actual, bands = play(measured.series, arguments.timezone, lead_days)
        expected = bands[f"coverage {USUAL_COVERAGE}"][1]
        bands |= {
            f"margin {m}": np.array([1 - m, 1, 1 + m])[:, None, None] * expected for m in MARGINS
        }
        error = np.abs(actual - expected).mean() / np.abs(actual).mean()
        print(f"\nLast whole day {lead_days} before: {len(actual)} days, mean error {error:.1%}\n")
        print(
            "| band | hours: high | low | both | days: high | low | both | width | worst excess |"
        )
        print("|---" * 9 + "|")
        for name, band in bands.items():
            print("|", " | ".join([name, *figures(actual, band)]), "|")


def play(series: LoadSeries, timezone: str, lead_days: int) -> tuple[Floats, dict[str, Floats]]:
    """The load [day, hour] and each band [(low, expected, high), day, hour], on 24-hour days."""
    first, last = (dt.datetime.fromtimestamp(s, dt.UTC).date() for s in series.start_s[[0, -1]])
    actual, bands = [], []
    for offset in range(WARM_UP_DAYS, (last - first).days + 1):
        clock = build_clock(first + dt.timedelta(days=offset), timezone, 60)
        kw = series.on(clock)
        if len(kw) == 24 and not np.isnan(kw).any():
            dates, history_kw = whole_days_before(series, clock)
            known = sum((clock.day - date).days >= lead_days for date in dates)
            bands.append(
                [band_from_history(dates[:known], history_kw[:known], clock, c) for c in COVERAGES]
            )
            actual.append(kw)
    by_coverage = np.transpose(bands, (1, 2, 0, 3))
    return np.array(actual), {
        f"coverage {c}": b for c, b in zip(COVERAGES, by_coverage, strict=True)
    }


def figures(actual: Floats, band: Floats) -> list[str]:
    """The width, and the most by which the load passed the high end, as shares of the mean load."""
    low, _, high = band
    held = actual <= high, actual >= low, (actual <= high) & (actual >= low)
    sizes = np.array([(high - low).mean(), max((actual - high).max(), 0)]) / np.abs(actual).mean()
    shares = [*(side.mean() for side in held), *(side.all(axis=1).mean() for side in held), *sizes]
    return [f"{share:.1%}" for share in shares]


if __name__ == "__main__":
    main()
