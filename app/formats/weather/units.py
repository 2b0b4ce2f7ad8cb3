"""The units of temperature and precipitation, in their many spellings."""

import re
import unicodedata
from dataclasses import dataclass

from models.arrays import Floats

_TENTHS = r"(?:in)?(?P<tenths>0[.,]1|1/10|tenths?(?:of)?)?"
_TEMPERATURE = re.compile(
    rf"{_TENTHS}(?:deg(?:rees?)?|grad|o)?(?P<scale>c|celsius|celcius|f|fahrenheit|k|kelvin)"
)
_DEPTHS_MM = {
    "mm": 1, "millimeter": 1, "millimetre": 1, "kg/m2": 1, "kgm-2": 1, "l/m2": 1,
    "cm": 10, "m": 1000, "in": 25.4, "inch": 25.4, "inche": 25.4, '"': 25.4,
}  # fmt: skip
_PERIODS_S = {"s": 1, "min": 60, "h": 3600, "hr": 3600, "hour": 3600, "d": 86_400, "day": 86_400}
_PRECIPITATION = re.compile(
    rf"{_TENTHS}(?P<depth>{'|'.join(_DEPTHS_MM)})s??(?:(?:/|per)?(?P<per>{'|'.join(_PERIODS_S)})"
    r"(?<![^/]s)(?:-1)?)?"
)


@dataclass(frozen=True)
class Unit:
    name: str
    factor: float = 1
    zero: float = 0
    per_s: int | None = None  # Set for a rate.

    def convert(self, values: Floats, step_s: int) -> Floats:
        """To °C, or to mm fallen in `step_s`."""
        return (values - self.zero) * self.factor * (step_s / self.per_s if self.per_s else 1)


CELSIUS, FAHRENHEIT, KELVIN = Unit("°C"), Unit("°F", 5 / 9, 32), Unit("K", 1, 273.15)
TENTH_CELSIUS = Unit("0.1 °C", 0.1)
MM, INCH, TENTH_MM = Unit("mm"), Unit("in", 25.4), Unit("0.1 mm", 0.1)


def temperature_unit(text: str) -> Unit | None:
    if not (match := _TEMPERATURE.fullmatch(_compact(text))):
        return None
    unit = {"c": CELSIUS, "f": FAHRENHEIT, "k": KELVIN}[match["scale"][0]]
    return Unit(f"0.1 {unit.name}", unit.factor / 10, unit.zero * 10) if match["tenths"] else unit


def precipitation_unit(text: str) -> Unit | None:
    if not (match := _PRECIPITATION.fullmatch(_compact(text))):
        return None
    factor = _DEPTHS_MM[match["depth"]]
    name = {1: "mm", 10: "cm", 1000: "m", 25.4: "in"}[factor]
    if match["tenths"]:
        name, factor = f"0.1 {name}", factor / 10
    if per := match["per"]:
        return Unit(f"{name}/{per}", factor, per_s=_PERIODS_S[per])
    return Unit(name, factor)


def _compact(text: str) -> str:
    """Without the degree sign, in whichever code page it was written."""
    plain = (
        unicodedata.normalize("NFKC", text[:60].removeprefix("wmoUnit:"))
        .encode("ascii", "ignore")
        .decode()
    )
    return re.sub(r"[\s_?^*]|\.(?!\d)", "", plain.lower())
