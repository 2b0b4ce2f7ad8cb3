"""Who may call the API, and how much they may ask of it."""

import re
from typing import Annotated, NamedTuple

from pydantic import Field, PositiveFloat, PositiveInt, SecretStr, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

MIB = 2**20
_KEY_ENTRY = re.compile(r"([\w.@-]{1,64})\s*:\s*([!-~]+)")
_OWN_PATH = re.compile(
    r"/v1$|/(v1/(jobs|feeders|weather|networks)|docs|openapi\.json|healthz|readyz|metrics)(/|$)"
)


class ApiKey(NamedTuple):
    name: str
    secret: SecretStr


class ApiSettings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="FEEDERPRICE_", env_ignore_empty=True, frozen=True, hide_input_in_errors=True
    )

    api_keys: Annotated[tuple[ApiKey, ...], NoDecode] = ()
    allow_no_keys: bool = False
    allowed_hosts: Annotated[frozenset[str], NoDecode] = frozenset()
    root_path: str = ""

    max_body_bytes: PositiveInt = 64 * MIB
    max_json_depth: int = Field(32, ge=1, le=200)
    max_json_values: PositiveInt = 5_000_000
    max_buses: PositiveInt = 20_000
    max_network_elements: PositiveInt = 200_000
    max_stations: PositiveInt = 2_000
    max_history_hours: PositiveInt = 450_000
    max_problem_size: PositiveInt = 5_000_000_000
    max_time_limit_s: PositiveFloat = 3600
    max_queued_jobs: PositiveInt = 1_000
    max_stored_mb: PositiveFloat = 102_400
    max_waiting_tasks: PositiveInt = 200

    side_processes: PositiveInt = 4
    side_process_time_s: PositiveFloat = 120
    side_process_memory_mb: int = Field(2048, ge=256)

    @field_validator("api_keys", mode="before")
    @classmethod
    def _read_keys(cls, value: object) -> object:
        """Read `name:key,…`. No message may quote an entry, since it may be a key."""
        if not isinstance(value, str):
            return value
        names: dict[str, str] = {}
        for position, entry in enumerate(value.strip().removesuffix(",").split(","), start=1):
            match = _KEY_ENTRY.fullmatch(entry.strip())
            if not match:
                raise ValueError(
                    f"entry {position} is not name:key, with a name of up to 64 letters, digits"
                    " or ._@- and a key of printable ASCII without spaces"
                )
            if match[2] in names:
                raise ValueError(f"entry {position} repeats the key of an earlier entry")
            names[match[2]] = match[1]
        return [ApiKey(name, SecretStr(secret)) for secret, name in names.items()]

    @field_validator("allowed_hosts", mode="before")
    @classmethod
    def _read_hosts(cls, value: object) -> object:
        if not isinstance(value, str):
            return value
        hosts = {host.strip().lower() for host in value.split(",")} - {""}
        for host in hosts:
            if not re.fullmatch(r"[\w.-]+", host):
                raise ValueError(f"{host!r} is not a plain host name; give no scheme, port or *")
        return hosts

    @field_validator("root_path")
    @classmethod
    def _read_root_path(cls, value: str) -> str:
        prefix = f"/{value.strip('/')}".removesuffix("/")
        if not re.fullmatch(r"(/(?!\.+(/|$))[A-Za-z0-9._~-]+)*", prefix):
            raise ValueError("must be a path such as /grid/prices, of letters, digits and ._~-")
        if _OWN_PATH.match(prefix):
            raise ValueError(f"cannot be {prefix}, since paths of the service itself start so")
        return prefix

    def key_share(self, total: int) -> int:
        """What one key name may take of something that all share: half, unless it is alone."""
        return total if len({key.name for key in self.api_keys}) < 2 else max(1, total // 2)

    def name_limit(self, field: str) -> str:
        """The words by which a refusal names the limit it met."""
        return f"the limit of {getattr(self, field):,.15g} (FEEDERPRICE_{field.upper()})"
