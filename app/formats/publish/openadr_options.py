"""What a caller chooses about OpenADR events."""

import hashlib
from dataclasses import dataclass
from typing import Literal

# "gac" is the Dutch grid-aware charging profile: its 2.0 is on OpenADR 3.0, later ones on 3.1.
Version = Literal["3.1", "3.0", "gac-2.2", "gac-2.1", "gac-2.0"]

LONGEST_NAME = 128
_DIGEST_LENGTH = 16


@dataclass(frozen=True)
class OpenAdrOptions:
    version: Version = "3.1"
    program_id: str = "feederprice"
    ven_name: str | None = None

    @property
    def is_gac(self) -> bool:
        return self.version.startswith("gac")


def resource_name(station: str) -> str:
    """Ids may be longer than OpenADR's names; a digest keeps the shortened ones apart."""
    if len(station) <= LONGEST_NAME:
        return station
    digest = hashlib.sha256(station.encode()).hexdigest()[:_DIGEST_LENGTH]
    return f"{station[: LONGEST_NAME - _DIGEST_LENGTH - 1]}~{digest}"
