"""Requests for the studies. Most tests fix the tariff, so that a solve has nothing to search."""

from models.demand.history import read_history
from models.demand.stations import Demand
from models.problem.prepare import read_request
from tests.cases import hourly_weather, small_request

# No two hours cost the same, so each station has one cheapest plan.
RISING = [round(0.2 + 0.001 * hour, 3) for hour in range(24)]
FIXED_TARIFF = {"floor": RISING, "cap": RISING, "resolution": 0.001}


def january(*temperatures_c):
    """Monday 5 January 2026 and the days after it."""
    return {f"2026-01-{5 + day:02}": mean for day, mean in enumerate(temperatures_c)}


def fixed_document(temperature_by_date, rain_by_date=None, **overrides):
    weather = {"history": hourly_weather(temperature_by_date, rain_by_date)}
    return small_request(**{"weather": weather, "tariff": FIXED_TARIFF} | overrides)


def fixed_request(temperature_by_date, rain_by_date=None, **overrides):
    return read_request(fixed_document(temperature_by_date, rain_by_date, **overrides))[0]


def history_and_demand(request):
    demand = Demand.of(request)
    return read_history(request.weather.history, request.stations, demand.clock), demand
