"""A charging station's day, stated once, in Pyomo: equations [42]–[49] of the paper.

Everything else is derived from this model. CONTRIBUTING.md shows how to change it.
"""

import pyomo.core as pyo

from models.problem import StationSpec
from models.schema import Storage


def build_station(station: StationSpec, step_h: float, two_blocks: bool) -> pyo.ConcreteModel:
    """The station's problem on one day. Fix the variables of `given` to solve it directly."""
    model = pyo.ConcreteModel(name="station")
    model.periods = pyo.RangeSet(0, len(station.fixed_load_kw) - 1)
    add_inputs(model)
    model.grid_kw = pyo.Var(model.periods, bounds=(0, station.grid_limit_kw))
    model.ev_kw = pyo.Var(model.periods, bounds=(0, station.charger_limit_kw))
    model.shed_kw = pyo.Var(model.periods, bounds=(0, None))
    model.waiting_kwh = pyo.Var(model.periods, bounds=(0, None))
    # What the feeder sees. A new way in or out through the meter belongs here.
    model.import_kw = pyo.Expression(model.periods, rule=lambda m, t: m.grid_kw[t])

    if station.storage is not None:
        add_storage_balance(model, station.storage, step_h)
        add_storage_power(model, station.storage)
    if two_blocks:
        add_excess(model, station.grid_limit_kw)
    add_waiting_limit(model, station.flexibility_periods, step_h)
    add_vehicle_balance(model, step_h)
    add_shed_limit(model)
    add_power_balance(model, station)
    add_purchase(model, station, step_h, two_blocks)
    add_bill(model, station.curtailment_cost, step_h)
    return model


def add_inputs(model: pyo.ConcreteModel) -> None:
    """What the station cannot choose. As variables, they let one compiled form serve any value."""
    model.given = pyo.Block()
    model.given.demand_kw = pyo.Var(model.periods)
    model.given.import_limit_kw = pyo.Var(model.periods)
    model.given.price = pyo.Var(model.periods)
    model.given.surcharge = pyo.Var(model.periods)  # excess_price − price


def add_storage_balance(model: pyo.ConcreteModel, storage: Storage, step_h: float) -> None:
    """stored[t] = stored[t−1] + (η_in·charge − discharge/η_out)·Δt, from and to the initial SoC."""
    initial_kwh = storage.initial_soc * storage.capacity_kwh
    range_kwh = (storage.min_soc * storage.capacity_kwh, storage.max_soc * storage.capacity_kwh)
    model.charge_kw = pyo.Var(model.periods, bounds=(0, storage.power_kw))
    model.discharge_kw = pyo.Var(model.periods, bounds=(0, storage.power_kw))
    model.stored_kwh = pyo.Var(model.periods, bounds=range_kwh)
    model.stored_kwh[model.periods.last()].bounds = (initial_kwh, initial_kwh)

    def balance(m: pyo.ConcreteModel, t: int) -> pyo.Expression:
        before_kwh = m.stored_kwh[t - 1] if t else initial_kwh
        inflow_kw = (
            storage.charge_efficiency * m.charge_kw[t]
            - m.discharge_kw[t] / storage.discharge_efficiency
        )
        return (m.stored_kwh[t] - before_kwh) / step_h == inflow_kw

    model.storage_balance = pyo.Constraint(model.periods, rule=balance)


def add_storage_power(model: pyo.ConcreteModel, storage: Storage) -> None:
    """charge + discharge ≤ power."""
    model.storage_power = pyo.Constraint(
        model.periods, rule=lambda m, t: m.charge_kw[t] + m.discharge_kw[t] <= storage.power_kw
    )


def add_excess(model: pyo.ConcreteModel, grid_limit_kw: float) -> None:
    """excess ≥ import − import_limit: the second block of the tariff."""
    model.excess_kw = pyo.Var(model.periods, bounds=(0, grid_limit_kw))
    model.second_block = pyo.Constraint(
        model.periods,
        rule=lambda m, t: m.import_kw[t] - m.excess_kw[t] <= m.given.import_limit_kw[t],
    )


def add_waiting_limit(model: pyo.ConcreteModel, window: int, step_h: float) -> None:
    """waiting[t] ≤ the demand energy of the last `window` periods, t included."""
    count = len(model.periods)

    def limit(m: pyo.ConcreteModel, t: int) -> pyo.Expression:
        recent_kw = sum(m.given.demand_kw[(t - lag) % count] for lag in range(min(window, count)))
        return m.waiting_kwh[t] / step_h <= recent_kw

    model.waiting_limit = pyo.Constraint(model.periods, rule=limit)


def add_vehicle_balance(model: pyo.ConcreteModel, step_h: float) -> None:
    """waiting[t] = waiting[t−1] + (demand − ev − shed)·Δt, wrapping round the day."""

    def balance(m: pyo.ConcreteModel, t: int) -> pyo.Expression:
        deferred_kwh = m.waiting_kwh[t] - m.waiting_kwh[(t - 1) % len(m.periods)]
        return deferred_kwh / step_h + m.ev_kw[t] + m.shed_kw[t] == m.given.demand_kw[t]

    model.vehicle_balance = pyo.Constraint(model.periods, rule=balance)


def add_shed_limit(model: pyo.ConcreteModel) -> None:
    """shed ≤ demand."""
    model.shed_limit = pyo.Constraint(
        model.periods, rule=lambda m, t: m.shed_kw[t] <= m.given.demand_kw[t]
    )


def add_power_balance(model: pyo.ConcreteModel, station: StationSpec) -> None:
    """import + discharge = ev + charge + fixed_load."""

    def balance(m: pyo.ConcreteModel, t: int) -> pyo.Expression:
        storage_kw = 0 if station.storage is None else m.charge_kw[t] - m.discharge_kw[t]
        return m.import_kw[t] - m.ev_kw[t] - storage_kw == float(station.fixed_load_kw[t])

    model.power_balance = pyo.Constraint(model.periods, rule=balance)


def add_purchase(
    model: pyo.ConcreteModel, station: StationSpec, step_h: float, two_blocks: bool
) -> None:
    """Σ ((price + supply_price)·grid + surcharge·excess)·Δt, which the operator counts too."""

    def per_hour(t: int) -> pyo.Expression:
        first = (model.given.price[t] + float(station.supply_price[t])) * model.grid_kw[t]
        return first + model.given.surcharge[t] * model.excess_kw[t] if two_blocks else first

    model.purchase = pyo.Expression(expr=sum(map(per_hour, model.periods)) * step_h)


def add_bill(model: pyo.ConcreteModel, curtailment_cost: float, step_h: float) -> None:
    """Minimise purchase + Σ curtailment_cost·shed·Δt."""
    shed_kwh = sum(model.shed_kw.values()) * step_h
    model.bill = pyo.Objective(expr=model.purchase + curtailment_cost * shed_kwh)
