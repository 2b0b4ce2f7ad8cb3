"""The request and the result, as callers see them."""

from models.schema.base import Id, Schema, Series
from models.schema.fleet import Delay, Fleet, TravelPeak, WeekendTravel
from models.schema.metered import ChargingRecords, MeterReadings
from models.schema.network import Network
from models.schema.options import Costs, SolverOptions, Tariff, Uncertainty
from models.schema.request import Request, ZoneName
from models.schema.station import Station, Storage
from models.schema.weather import Weather, WeatherSeries

__all__ = [
    "ChargingRecords",
    "Costs",
    "Delay",
    "Fleet",
    "Id",
    "MeterReadings",
    "Network",
    "Request",
    "Schema",
    "Series",
    "SolverOptions",
    "Station",
    "Storage",
    "Tariff",
    "TravelPeak",
    "Uncertainty",
    "Weather",
    "WeatherSeries",
    "WeekendTravel",
    "ZoneName",
]
