"""The demand model fitted to a station's metered history, and judged on days it has not seen."""

import datetime as dt
from dataclasses import replace
from zoneinfo import ZoneInfo

import numpy as np
from pydantic import BaseModel, Field

from models.arrays import Floats
from models.clock import HOURS, is_weekend
from models.demand.days import Days
from models.demand.fit import Sample, fit_fleet
from models.demand.metered import active_users
from models.faults import InputError
from models.schema import ChargingRecords, Fleet, Station

FEWEST_DAYS = 28
HELD_OUT_ONE_WEEK_IN = 4
MOST_TIMES_DEFAULT = 20


class HeldOutError(BaseModel):
    """Root mean square errors of one way to predict the held-out days."""

    predictor: str
    period_kw: float
    day_kwh: float


class Calibration(BaseModel):
    station: str
    vehicles: float = Field(description="On the last metered day.")
    fleet: Fleet = Field(description="Fitted to all days, after the held-out errors were taken.")
    days: int
    held_out_days: int
    held_out_mean_kwh: float
    errors: list[HeldOutError]

    def request_form(self) -> dict[str, object]:
        """The fields to put into the request's station."""
        fleet = self.fleet.model_dump(mode="json", exclude_none=True)
        return {"id": self.station, "vehicles": self.vehicles, "shift_hours": 0, "fleet": fleet}


def calibrate_station(station: Station, history: Days, zone: ZoneInfo) -> Calibration:
    """`history` holds the station's metered days; raises InputError if they are too few."""
    sample, dates = metered_sample(station, history, zone)
    if len(dates) < FEWEST_DAYS:
        raise InputError.single(
            f"Station {station.id} has {len(dates)} whole days with both weather and metered "
            f"demand; a calibration needs {FEWEST_DAYS}."
        )
    # Whole weeks, since neighbouring days are alike; spread out, so that every season is judged.
    _, week = np.unique([(date.toordinal() - 1) // 7 for date in dates], return_inverse=True)
    held_out = week % HELD_OUT_ONE_WEEK_IN == HELD_OUT_ONE_WEEK_IN - 2
    seen, unseen = sample.where(~held_out), sample.where(held_out)
    paper_kw = unseen.modelled_kw(Fleet(), station.shift_hours)
    scale = seen.demand_kw.sum() / seen.modelled_kw(Fleet(), station.shift_hours).sum()
    predictions = {
        "fitted model": unseen.modelled_kw(fit_fleet(seen)),
        "paper's defaults": paper_kw,
        "paper's defaults, scaled to the mean": paper_kw * scale,
        "weather-blind average": _weather_blind_kw(seen, unseen),
    }
    return Calibration(
        station=station.id,
        vehicles=sample.vehicles[-1],
        fleet=fit_fleet(sample),
        days=len(dates),
        held_out_days=int(held_out.sum()),
        held_out_mean_kwh=unseen.demand_kw.mean() * HOURS,
        errors=[_error(name, kw - unseen.demand_kw) for name, kw in predictions.items()],
    )


def metered_sample(station: Station, history: Days, zone: ZoneInfo) -> tuple[Sample, list[dt.date]]:
    """The days on which the station had vehicles, and their dates.

    Vehicles are the active users of its records, else its `vehicles`, else as many as would draw
    its energy under the default fleet.
    """
    sample = Sample(
        history.temperature_c,
        history.precipitation_mm,
        np.array([is_weekend(date) for date in history.dates]),
        np.ones(len(history)),
        history.metered_kw[station.id],
    )
    if not sample.demand_kw.any():
        raise InputError.single(f"Station {station.id} drew nothing on any of its metered days.")
    if isinstance(station.metered, ChargingRecords) and station.metered.user:
        vehicles = active_users(station.metered, history.dates, zone)
    else:
        alike = sample.demand_kw.sum() / sample.modelled_kw(Fleet()).sum()
        vehicles = sample.vehicles * (station.vehicles or float(f"{alike:.3g}"))
    sample = replace(sample, vehicles=vehicles)
    if sample.demand_kw.sum() > MOST_TIMES_DEFAULT * sample.modelled_kw(Fleet()).sum():
        raise InputError.single(
            f"Station {station.id} draws {sample.mean_vehicle_kw.mean() * HOURS:,.0f} kWh a day "
            "for each of its vehicles or users; check their number and the meter's unit."
        )
    dates = [date for date, count in zip(history.dates, vehicles, strict=True) if count]
    return sample.where(vehicles > 0), dates


def _weather_blind_kw(seen: Sample, unseen: Sample) -> Floats:
    """The mean weekday or weekend day per vehicle."""
    demand_kw = np.tile(seen.mean_vehicle_kw, (len(unseen.weekend), 1))
    for kind in np.unique(seen.weekend):
        demand_kw[unseen.weekend == kind] = seen.where(seen.weekend == kind).mean_vehicle_kw
    return demand_kw * unseen.vehicles[:, None]


def _error(predictor: str, error_kw: Floats) -> HeldOutError:
    return HeldOutError(
        predictor=predictor,
        period_kw=np.sqrt(np.mean(error_kw**2)),
        day_kwh=np.sqrt(np.mean((error_kw.mean(axis=1) * HOURS) ** 2)),
    )
