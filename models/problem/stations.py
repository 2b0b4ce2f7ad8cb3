"""Stations checked against the priced day, as the engine takes them."""

from collections.abc import Sequence

from models.arrays import Floats
from models.clock import Clock
from models.faults import Fault, InputError
from models.problem.definition import StationSpec
from models.schema import Costs, Series, Station
from models.schema.options import LARGEST_PRICE
from models.schema.station import LARGEST_KW


def build_station_specs(
    stations: Sequence[Station | None], clock: Clock, costs: Costs, floor: Floats
) -> tuple[StationSpec, ...]:
    """Raises InputError. None holds the place of a station that could not be read."""
    faults: list[Fault] = []
    specs = []
    first_with_id: dict[str, int] = {}
    for position, station in enumerate(stations):
        if station is None:
            continue
        if (first := first_with_id.setdefault(station.id, position)) != position:
            faults.append(
                Fault(
                    f"/stations/{position}/id",
                    f"The stations at positions {first} and {position} share the id {station.id}.",
                )
            )
        series = []
        for name, read in (("fixed_load_kw", _fixed_load_kw), ("supply_price", _supply_price)):
            try:
                series.append(read(station, clock))
            except ValueError as error:
                pointer = f"/stations/{position}/{name}"
                faults.append(Fault(pointer, f"Station {station.id}: {name} {error}"))
        if len(series) == 2:
            specs.append(_spec(station, series[0], series[1], clock, costs, floor))
    if faults:
        raise InputError(faults)
    return tuple(specs)


def check_demand(stations: Sequence[Station], demand_kw: Floats, step_h: float) -> list[str]:
    """Raises InputError for absurd demand, and warns of stations that cannot keep up at all."""
    faults = [
        Fault(
            f"/stations/{position}",
            f"Station {station.id}: its demand peaks at {peak_kw:.3g} kW, above the most of "
            f"{LARGEST_KW:,.0f}; check its vehicles, the fleet and any meter's units.",
        )
        for position, station in enumerate(stations)
        if (peak_kw := demand_kw[position].max()) > LARGEST_KW
    ]
    if faults:
        raise InputError(faults)
    warnings = []
    for station, demand in zip(stations, demand_kw, strict=True):
        if demand.mean() > 2 * station.charger_limit_kw:
            warnings.append(
                f"Station {station.id} wants {demand.sum(axis=1).mean() * step_h:,.0f} kWh a day, "
                f"but its chargers give {station.charger_limit_kw:g} kW, so most of it is shed at "
                "any price; check that its limits are in kW, and the unit of any meter data."
            )
    return warnings


def _spec(
    station: Station,
    fixed_load_kw: Floats,
    supply_price: Floats,
    clock: Clock,
    costs: Costs,
    floor: Floats,
) -> StationSpec:
    # Turning a kWh away must never cost the operator less than serving it at the floor does.
    served = (1 + costs.loss_factor) * min((floor + supply_price).max(), station.curtailment_cost)
    return StationSpec(
        id=station.id,
        bus=station.bus,
        charger_limit_kw=station.charger_limit_kw,
        grid_limit_kw=station.grid_limit_kw,
        fixed_load_kw=fixed_load_kw,
        flexibility_periods=min(
            round(station.flexibility_hours / clock.step_h), len(clock.periods)
        ),
        curtailment_cost=station.curtailment_cost,
        storage=station.storage,
        supply_price=supply_price,
        shedding_penalty=max(costs.shedding_penalty, float(served)),
    )


def _expanded(series: Series, clock: Clock) -> Floats:
    try:
        return clock.expand(series)
    except ValueError as error:
        raise ValueError(f"does not fit the day. {error}") from None


def _supply_price(station: Station, clock: Clock) -> Floats:
    price = _expanded(station.supply_price, clock)
    if abs(price).max() > LARGEST_PRICE:
        raise ValueError(f"must stay within ±{LARGEST_PRICE:,.0f} per kWh.")
    return price


def _fixed_load_kw(station: Station, clock: Clock) -> Floats:
    load_kw = _expanded(station.fixed_load_kw, clock)
    if load_kw.min() < 0:
        raise ValueError(
            f"is {load_kw.min():g} at {clock.label(int(load_kw.argmin()))}; a station does not "
            "export, so give generation as a negative load in network.loads."
        )
    if load_kw.max() > station.grid_limit_kw:
        raise ValueError(
            f"is {load_kw.max():g} at {clock.label(int(load_kw.argmax()))}, above its "
            f"grid_limit_kw of {station.grid_limit_kw:g}."
        )
    return load_kw
