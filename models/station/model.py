"""A charging station's day, stated once, in Pyomo: equations [42]–[49] of the paper."""

import pyomo.core as pyo

from models.problem import StationSpec
from models.schema import Storage


def build_station(station: StationSpec, step_h: float) -> pyo.ConcreteModel:
    """The station's problem on one day. Set `price` and fix `demand_kw` to solve it directly.

    Demand is a variable, so that one compiled form serves every scenario day.
    """
    model = pyo.ConcreteModel(name="station")
    model.periods = pyo.RangeSet(0, len(station.fixed_load_kw) - 1)
    model.price = pyo.Param(model.periods, initialize=0.0, mutable=True)
    model.demand_kw = pyo.Var(model.periods, bounds=(0, None))
    model.grid_kw = pyo.Var(model.periods, bounds=(0, station.grid_limit_kw))
    model.ev_kw = pyo.Var(model.periods, bounds=(0, station.charger_limit_kw))
    model.shed_kw = pyo.Var(model.periods, bounds=(0, None))

    if station.storage is not None:
        add_storage_balance(model, station.storage, step_h)
        add_storage_power(model, station.storage)
    if station.flexibility_periods:
        add_waiting_limit(model, station.flexibility_periods, step_h)
    add_vehicle_balance(model, step_h)
    add_shed_limit(model)
    add_power_balance(model, station)
    add_bill(model, station.curtailment_cost, step_h)
    return model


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


def add_waiting_limit(model: pyo.ConcreteModel, window: int, step_h: float) -> None:
    """waiting[t] ≤ the demand energy of the last `window` periods, t included."""
    count = len(model.periods)
    model.waiting_kwh = pyo.Var(model.periods, bounds=(0, None))

    def limit(m: pyo.ConcreteModel, t: int) -> pyo.Expression:
        recent_kw = sum(m.demand_kw[(t - lag) % count] for lag in range(min(window, count)))
        return m.waiting_kwh[t] / step_h <= recent_kw

    model.waiting_limit = pyo.Constraint(model.periods, rule=limit)


def add_vehicle_balance(model: pyo.ConcreteModel, step_h: float) -> None:
    """waiting[t] = waiting[t−1] + (demand − ev − shed)·Δt, wrapping round the day."""
    waiting = model.component("waiting_kwh")

    def balance(m: pyo.ConcreteModel, t: int) -> pyo.Expression:
        deferred_kwh = 0 if waiting is None else waiting[t] - waiting[m.periods.prevw(t)]
        return deferred_kwh / step_h + m.ev_kw[t] + m.shed_kw[t] == m.demand_kw[t]

    model.vehicle_balance = pyo.Constraint(model.periods, rule=balance)


def add_shed_limit(model: pyo.ConcreteModel) -> None:
    """shed ≤ demand."""
    model.shed_limit = pyo.Constraint(
        model.periods, rule=lambda m, t: m.shed_kw[t] <= m.demand_kw[t]
    )


def add_power_balance(model: pyo.ConcreteModel, station: StationSpec) -> None:
    """grid + discharge = ev + charge + fixed_load."""

    def balance(m: pyo.ConcreteModel, t: int) -> pyo.Expression:
        storage_kw = 0 if station.storage is None else m.charge_kw[t] - m.discharge_kw[t]
        return m.grid_kw[t] - m.ev_kw[t] - storage_kw == float(station.fixed_load_kw[t])

    model.power_balance = pyo.Constraint(model.periods, rule=balance)


def add_bill(model: pyo.ConcreteModel, curtailment_cost: float, step_h: float) -> None:
    """Minimise Σ (price·grid + curtailment_cost·shed)·Δt."""
    model.bill = pyo.Objective(
        expr=sum(
            (model.price[t] * model.grid_kw[t] + curtailment_cost * model.shed_kw[t]) * step_h
            for t in model.periods
        )
    )
