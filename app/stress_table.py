"""A result's stress tests as rows of text, for the summary and the report."""

from models.schema.result import Security

TITLE = "Stress tests"
NOTE = "This tariff on the most stressed days, with one thing different."
COLUMNS = ("Difference", "Limits", "Voltage, pu", "Loading")


def stress_rows(security: Security) -> list[tuple[str, str, str, str]]:
    return [
        (
            test.difference,
            "hold" if test.holds else "BROKEN",
            "no power flow"
            if test.min_voltage_pu is None or test.max_voltage_pu is None
            else f"{test.min_voltage_pu:.4f} to {test.max_voltage_pu:.4f}",
            f"{test.max_loading_percent:.1f}%" if test.max_loading_percent else "-",
        )
        for test in security.stress
    ]
