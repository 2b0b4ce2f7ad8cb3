"""A result's prices and import limits, in the forms in which they are published."""

from app.formats.publish.openadr import openadr_events
from app.formats.publish.openadr_checks import check_publishable, openadr_warnings
from app.formats.publish.openadr_options import OpenAdrOptions, Version
from app.formats.publish.spreadsheet import prices_csv

__all__ = [
    "OpenAdrOptions",
    "Version",
    "check_publishable",
    "openadr_events",
    "openadr_warnings",
    "prices_csv",
]
