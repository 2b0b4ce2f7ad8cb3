"""Feederprice from Python. The wheel installs this file as the module `feederprice`."""

from typing import Any

from app.example import example_request
from models.faults import InputError

__all__ = ["InputError", "example_request", "solve"]


def solve(request: dict[str, Any]) -> dict[str, Any]:
    """The result document for an inline request document. Raises InputError with all faults."""
    from models import pricing
    from models.problem.prepare import read_request

    return pricing.solve(read_request(request)[1]).result.model_dump(mode="json")


if __name__ == "__main__":
    from app.cli.main import run

    run()
