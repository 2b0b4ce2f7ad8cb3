"""The currency and the quantity of energy in a price's unit or a column's name."""

import re
from dataclasses import dataclass, field, replace

_CODES = (
    "EUR GBP CHF NOK SEK DKK PLN CZK HUF RON BGN RSD UAH TRY GEL MDL MKD BAM ISK RUB KZT ILS AED "
    "SAR USD CAD AUD NZD CNY JPY KRW INR SGD HKD TWD MYR THB IDR VND PHP PKR BRL MXN ARS CLP ZAR"
)
_DOLLARS = "USD CAD AUD NZD SGD HKD TWD MXN ARS CLP COP BRL"
_WITH_CENTS = f"EUR CHF ZAR MYR {_DOLLARS}"
# Each sign with the currencies that it may stand for.
_SIGNS = {code.lower(): code for code in _CODES.split()} | {
    "€": "EUR", "euro": "EUR", "euros": "EUR", "£": "GBP", "zł": "PLN", "zl": "PLN", "kč": "CZK",
    "kc": "CZK", "ft": "HUF", "lei": "RON MDL", "лв": "BGN", "грн": "UAH", "₴": "UAH",
    "руб": "RUB", "₽": "RUB", "₺": "TRY", "tl": "TRY", "₹": "INR", "rs": "INR PKR", "₩": "KRW",
    "円": "JPY", "yen": "JPY", "¥": "JPY CNY", "rmb": "CNY", "yuan": "CNY", "元": "CNY",
    "₪": "ILS", "₱": "PHP", "฿": "THB", "sfr": "CHF", "kr": "SEK NOK DKK ISK", "nkr": "NOK",
    "원": "KRW", "złoty": "PLN", "zloty": "PLN", "forint": "HUF", "koruna": "CZK",

    "skr": "SEK", "dkr": "DKK", "kronor": "SEK", "kroner": "NOK DKK", "$": _DOLLARS,
    "dollar": _DOLLARS, "dollars": _DOLLARS, "us$": "USD", "a$": "AUD", "au$": "AUD", "c$": "CAD",
    "ca$": "CAD", "nz$": "NZD", "s$": "SGD", "r$": "BRL",
}  # fmt: skip
_HUNDREDTHS = dict.fromkeys(("ct", "cts", "cent", "cents", "¢", "centimes"), _WITH_CENTS) | {
    "snt": "EUR", "ore": "SEK NOK DKK", "øre": "NOK DKK", "öre": "SEK", "pence": "GBP",
    "rappen": "CHF", "groszy": "PLN", "paise": "INR",
}  # fmt: skip
# These are money only right before the energy, as in p/kWh.
_SHORT_HUNDREDTHS = {"c": _WITH_CENTS, "p": "GBP", "gbx": "GBP", "rp": "CHF", "gr": "PLN"}
_SHORT_SIGNS = {"fr": "CHF", "r": "ZAR", "rm": "MYR", "din": "RSD"}
_KWH = {"mwh": 1000, "kwh": 1}
_ENERGY = re.compile(r"(per[ _]?)?(?:([mk]) ?w[ ·-]?h(?:r\b)?|([мк])вт[ ·*.-]?(?:ч|год))", re.I)
_WORD = re.compile(r"(?<![a-z])(?:us|au?|ca?|nz|s|r)\$|[$€£¢¥元円원₴₽₺₹₩₪₱฿]|[^\W\d_]+")
_MONEY_PER_ENERGY = re.compile(
    r"(?:[(\[]|\bin |^(?=\S{1,4}/))\s*([^\s\d/()\[\]]{1,12})\s*/\s*[mk]wh", re.I
)
_NO_MONEY = re.compile("lmp|rrp|cur|pri|prei|cena|cost|value|rate|unit|spot")
_SCALED = re.compile(r"/ ?10+ ?[mk]wh|[(\[] ?(0[.,]0*1|10+|k|m) ?(eur|€|ct|usd|\$)", re.I)


@dataclass(frozen=True)
class PriceUnit:
    currencies: frozenset[str] = frozenset()  # Those that it may be in; empty if it states none.
    kwh: int | None = None  # How many the price buys.
    hundredths: bool = False
    sign: str = field(default="", compare=False)  # As written. Alone, it is not understood.

    @property
    def currency(self) -> str | None:
        return min(self.currencies) if len(self.currencies) == 1 else None

    @property
    def divisor(self) -> int:
        return (self.kwh or 1) * (100 if self.hundredths else 1)

    @property
    def money(self) -> str:
        return self.currency or self.sign

    def completed_by(self, other: "PriceUnit") -> "PriceUnit":
        """With whatever it leaves open taken from `other`."""
        both = self.currencies & other.currencies
        money = self if self.sign else other
        return replace(
            money,
            currencies=both or money.currencies,
            kwh=self.kwh or other.kwh,
            hundredths=self.hundredths or (other.hundredths and not (self.kwh and self.sign)),
        )

    def contradicts(self, other: "PriceUnit") -> bool:
        known = self.currencies and other.currencies
        sized = self.kwh and other.kwh
        return bool(
            (known and not self.currencies & other.currencies)
            or (sized and self.divisor != other.divisor)
        )

    def __str__(self) -> str:
        money = f"{self.currency} cents" if self.currency and self.hundredths else self.money
        return f"{money} per {'MWh' if self.kwh == 1000 else 'kWh'}" if self.kwh else money


def is_unit(text: str) -> bool:
    return price_unit(text) != PriceUnit() or text.lower() in _SHORT_HUNDREDTHS


def price_unit(text: str) -> PriceUnit:
    """Of "EUR/MWh", "Cena [zł/MWh]" or "SpotPriceDKK"."""
    spaced = _ENERGY.sub(
        lambda match: " mwh " if (match[2] or match[3]).lower() in "mм" else " kwh ", text[:200]
    )
    spaced = re.sub(r"(?i)(euro?|usd?)(cents?|ct)", r"\1 \2", spaced.replace("c€", "€ ct"))
    words = _WORD.findall(re.sub(r"(?<=[a-z])(?=[A-Z]{3}|[A-Z][a-z])", " ", spaced).lower())
    energy = next((at for at, word in enumerate(words) if word in _KWH), None)
    before = words[:energy][-1:] if energy else []
    # In a name with MWh, a word such as "cent" is money only right before it.
    near = before if energy is not None and words[energy] == "mwh" else words
    cents = [(w, _HUNDREDTHS[w]) for w in near if w in _HUNDREDTHS]
    cents += [(w, _SHORT_HUNDREDTHS[w]) for w in before if w in _SHORT_HUNDREDTHS]
    signs = [(w, _SIGNS[w]) for w in (*before, *words) if w in _SIGNS]
    signs.sort(key=lambda sign: " " in sign[1])
    if written := _MONEY_PER_ENERGY.search(text[:200]):
        word = written[1].lower().rstrip(".")
        code = written[1] if re.fullmatch("[A-Z]{3}", written[1]) else ""
        if not (signs or cents) and not _NO_MONEY.match(word):
            signs = [(written[1], _SHORT_SIGNS.get(word, code))]
    sign, codes = (signs or cents or [("", "")])[0]
    kwh = None if energy is None or _SCALED.search(text[:200]) else _KWH[words[energy]]
    return PriceUnit(frozenset(codes.split()), kwh, bool(cents), cents[0][0] if cents else sign)
