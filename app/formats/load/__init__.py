"""A feeder's base load from files: a forecast with quantiles, or power measured at its head."""

from app.formats.load.measured import read_measured_load
from app.formats.load.options import LoadOptions, MeasuredLoadOptions
from app.formats.load.reader import read_load
from app.formats.load.series import LoadSeries

__all__ = ["LoadOptions", "LoadSeries", "MeasuredLoadOptions", "read_load", "read_measured_load"]
