"""From a request to arrays: tariff rules, stations, the ambiguity set, and every fault at once."""

from models.problem.definition import Problem, StationSpec

__all__ = ["Problem", "StationSpec"]
