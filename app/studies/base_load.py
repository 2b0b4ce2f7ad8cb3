"""The base load of a backtest's days: as it could have been forecast, and as it was measured."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from app.formats.load import LoadOptions, read_measured_load
from app.formats.load.reader import as_factors, measured_band
from app.formats.load.series import DayBand
from app.formats.load.tables import load_tables
from app.formats.source import SourceFile, naming
from app.references import Reference
from app.request_defaults import INHERITED_OPTIONS, Defaults
from models.clock import build_clock
from models.faults import Fault, InputError
from models.grid.builder import build_feeder
from models.grid.tree import Complexes
from models.schema import Network, Request, Series
from models.schema.errors import validated
from models.schema.network import Band
from models.wording import name_some

_FORECAST_OPTIONS = {"kind", "low_column", "expected_column", "high_column"}
_OPTIONS = [
    name for name in LoadOptions.model_fields if name not in INHERITED_OPTIONS | _FORECAST_OPTIONS
]


class MeasuredBaseLoad:
    """Power at the feeder's head, which takes the place of one of the request's profiles."""

    def __init__(
        self,
        request: Request,
        files: Sequence[SourceFile],
        options: dict[str, Any],
        profile: str | None = None,
        keep_profile: bool = False,
    ) -> None:
        if unknown := [name for name in options if name not in _OPTIONS]:
            raise InputError.single(
                f"--load-option has no {name_some(unknown)}. The options are {', '.join(_OPTIONS)}."
            )
        self._given, self._keep_profile = options, keep_profile
        self._profile = _chosen_profile(request.network, profile)
        self._names = ", ".join(file.name for file in files)
        with _naming_the_flag():
            checked = self._options(request)
            measured = read_measured_load(files, checked)
        self._series, self._tables = measured.series, load_tables(files, checked)
        self._warnings = {"file": measured.warnings}

    @property
    def warnings(self) -> list[str]:
        """Those of the whole file and of the first day, since each later day repeats them."""
        texts = dict.fromkeys(text for part in self._warnings.values() for text in part)
        return [f"{self._names}: {_with_flag(text)}" for text in texts]

    def with_forecast(self, request: Request) -> Request:
        """Prices are set on the day before, so the last whole day that is known lies two back."""
        if self._keep_profile:
            return request
        with _naming_the_flag():
            options, warnings = self._options(request), list[str]()
            band = measured_band(self._tables, options, warnings, days_ahead=1)
            with naming(self._names):
                factors, _ = as_factors(band, options, [])
        self._warnings.setdefault("band", warnings)
        low, expected, high = factors.tolist()
        return self._with(request, Band(low=low, expected=expected, high=high))

    def measured_kva(self, request: Request) -> Complexes:
        series, warnings = self._series, list[str]()
        clock = build_clock(request.day, request.timezone, request.step_minutes)
        with _naming_the_flag(), naming(self._names):
            if np.isnan(kw := series.on(clock)).any():
                raise InputError.single(f"The measurements do not cover all of {request.day}.")
            day = DayBand(np.array([kw] * 3), clock, series.unit, np.abs(series.kw).max(), {})
            factors, _ = as_factors(day, self._options(request), warnings)
        self._warnings.setdefault("day", warnings)
        network = self._with(request, factors[1].tolist()).network
        return build_feeder(network, request.stations, clock.expand, clock.times).base_load_kva

    def _replaces(self, name: str) -> bool:
        """`load` also stands for a feeder file's own profiles, such as load/H0-A_pload."""
        return self._profile in (name, name.partition("/")[0])

    def _with(self, request: Request, profile: Series | Band) -> Request:
        profiles = request.network.profiles
        replaced = dict.fromkeys(filter(self._replaces, profiles), profile)
        network = request.network.model_copy(update={"profiles": profiles | replaced})
        return request.model_copy(update={"network": network})

    def _options(self, request: Request) -> LoadOptions:
        """As if the request named the file in the profile's place."""
        fields: Any = dict.fromkeys(INHERITED_OPTIONS, True) | {"network": {"loads", "profiles"}}
        document = request.model_dump(mode="json", include=fields, exclude={"currency"})
        network = document["network"]
        others = {name: p for name, p in network["profiles"].items() if not self._replaces(name)}
        network["profiles"] = others | {self._profile: {"file": self._names}}
        step = self._profile.replace("~", "~0").replace("/", "~1")
        reference = Reference(f"/network/profiles/{step}", "load", self._given)
        defaults = Defaults(document).options(reference)
        try:
            options = validated(LoadOptions, defaults | self._given)
        except InputError as error:
            raise InputError(Fault("", f"The option {f.detail}") for f in error.faults) from None
        if options.nominal_kw is not None and options.nominal_kw < 0:
            raise InputError.single(f"The loads of the profile {self._profile!r} must consume.")
        return options


def _chosen_profile(network: Network, named: str | None) -> str:
    consuming = (load for load in network.loads if load.in_service and load.kw > 0)
    used = {load.profile for load in consuming if load.profile}
    families = {name.partition("/")[0] for name in used}
    if named is not None and named in used | families:
        return named
    if named is None and len(families) == 1:
        return families.pop()
    if not used:
        raise InputError.single("--measured-load needs a profile on the loads that it measures.")
    raise InputError.single(
        f"Set --load-profile to the profile that was measured: {name_some(sorted(families))}."
    )


def _with_flag(text: str) -> str:
    return re.sub(rf"\b[Tt]he option (?=({'|'.join(_OPTIONS)})\b)", "--load-option ", text)


@contextmanager
def _naming_the_flag() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(Fault("", _with_flag(fault.detail)) for fault in error.faults) from None
