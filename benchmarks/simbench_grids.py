"""SimBench's grids and profiles, as read and solved here, against pandapower's power flow.

    pip install simbench
    python -m benchmarks.simbench_grids [CODE…]

The reference takes its powers from simbench's own get_absolute_values, by row number.
"""

import datetime as dt
import sys
import time
from typing import Any

import numpy as np
import pandapower
import simbench

from app.dated_profiles import cut_network
from app.formats.network import NetworkOptions, read_network
from app.formats.source import SourceFile
from models.clock import build_clock
from models.faults import InputError
from models.grid.builder import build_feeder
from models.grid.power_flow import solve_flow
from models.schema import Network

CODES = [
    *(f"1-MV-{name}--{n}-sw" for name in ("rural", "semiurb", "urban", "comm") for n in (0, 2)),
    *(f"1-LV-rural1--{n}-sw" for n in (0, 2)),
    *(f"1-LV-{name}--2-sw" for name in ("rural2", "rural3", "semiurb4", "semiurb5", "urban6")),
]
# Each priced day with its step, and every how many periods one is compared.
DAYS = {dt.date(2027, 1, 14): (60, 2), dt.date(2027, 7, 15): (15, 9)}


def differences(
    net: Any, powers: Any, data: dict[str, Any], day: dt.date
) -> tuple[float, float, float]:
    """The largest difference in voltage (pu) and in loading (points), and the highest loading."""
    step_minutes, stride = DAYS[day]
    clock = build_clock(day, "Europe/Berlin", step_minutes)
    feeder = build_feeder(Network.model_validate(cut_network(data, clock)), [], clock.expand)
    periods = np.arange(0, len(clock.periods), stride)
    flow = solve_flow(feeder, np.zeros((len(periods), 0)), periods)
    midnight = net.profiles["load"]["time"].tolist().index(f"{day:%d.%m}.2016 00:00")
    rows = step_minutes // 15
    rated = [name.split() for name in np.array(feeder.branch_ids)[feeder.rated]]
    # pandapower's loading is a share of the nameplate, and ours of what the file allows.
    allowed = np.array([net[table].max_loading_percent[int(at)] / 100 for table, at in rated])
    voltage, loading = np.empty_like(flow.voltage_pu), np.empty((len(periods), len(rated)))
    for snapshot, first in enumerate(midnight + rows * periods):
        for (table, column), values in powers.items():
            if values.shape[1]:
                net[table][column] = values.iloc[first : first + rows].mean()
        pandapower.runpp(net, numba=False)
        voltage[snapshot] = net.res_bus.vm_pu[[int(bus) for bus in feeder.bus_ids]]
        loading[snapshot] = [net[f"res_{table}"].loading_percent[int(at)] for table, at in rated]
    loading /= allowed
    if len(feeder.bus_ids) != net.res_bus.vm_pu.count():
        raise SystemExit("pandapower supplies other buses than the feeder has.")
    return (
        float(np.abs(flow.voltage_pu - voltage).max()),
        float(np.abs(flow.loading_percent[:, feeder.rated] - loading).max()),
        float(loading.max()),
    )


def main(codes: list[str]) -> None:
    print("| grid | buses | MB | read, CPU s | voltage, pu | loading, points | highest loading |")
    print("|---" * 7 + "|")
    for code in codes:
        net = simbench.get_simbench_net(code)
        content = pandapower.to_json(net).encode()
        started_s = time.process_time()
        try:
            converted = read_network([SourceFile(code, content)], NetworkOptions())
        except InputError as error:
            print(f"| {code} | refused: {error} |", flush=True)
            continue
        read_s = time.process_time() - started_s
        powers = simbench.get_absolute_values(net, profiles_instead_of_study_cases=True)
        voltage, loading, highest = np.max(
            [differences(net, powers, converted.data, day) for day in DAYS], axis=0
        )
        print(
            f"| {code} | {converted.summary['buses']} | {len(content) / 1e6:.0f} | {read_s:.1f} "
            f"| {voltage:.0e} | {loading:.0e} | {highest:.1f}% |",
            flush=True,
        )


if __name__ == "__main__":
    main(sys.argv[1:] or CODES)
