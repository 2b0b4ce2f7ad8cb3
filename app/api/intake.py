"""From a posted body to a request that can be queued. This runs in a side process."""

import datetime as dt
import hashlib
import json
from dataclasses import dataclass

from app.api.body import Body
from app.api.limits import check_json_shape, size_faults, time_limit_faults
from app.api.settings import ApiSettings
from app.formats.source import Converted
from app.formats.text import decode_text, parse_json
from app.references import Reference, add_notes, field_name, read_resolved, resolve
from app.store import Store
from app.store.errors import NotFound
from app.store.records import Idempotency, Job
from models.faults import InputError


@dataclass(frozen=True)
class ValidRequest:
    resolved_json: str
    day: dt.date
    feeder: str | None
    timezone: str
    time_limit_s: float
    idempotency: Idempotency | None


def read_job_body(
    store: Store, owner: str, body: Body, idempotency_key: str | None, settings: ApiSettings
) -> ValidRequest | Job:
    """Give the valid request, or the job that this key and body have already made."""
    content = body.unpacked(settings)
    check_json_shape(decode_text(content), settings)
    document = parse_json(content)
    idempotency = None
    if idempotency_key is not None:
        idempotency = Idempotency(idempotency_key, _digest(document))
        # Before validation: an upload that the first post named may be gone by now.
        if earlier := store.jobs.replay(owner, idempotency):
            return earlier

    faults = resolve(document, "file", _refuse_file)
    notes: list[str] = []
    faults += resolve(document, "id", lambda found: _fetch_upload(store, owner, found, notes))
    add_notes(document, notes)
    too_large = size_faults(document, settings) + time_limit_faults(document, settings)
    if too_large:
        raise InputError(faults + too_large)
    request, _ = read_resolved(document, faults)
    # With the defaults written out, so that a later release cannot change what was asked.
    resolved_json = request.model_dump_json()
    return ValidRequest(
        resolved_json,
        request.day,
        request.feeder,
        request.timezone,
        request.solver.time_limit_s,
        idempotency,
    )


def warm_up(store: Store) -> None:
    """Merely receiving this task makes a process import all that a post needs."""


def _digest(document: object) -> str:
    """Of the JSON's meaning, so that a retry may differ in spacing, order or compression."""
    return hashlib.sha256(json.dumps(document, sort_keys=True).encode()).hexdigest()


def _refuse_file(reference: Reference) -> object:
    raise InputError.single(
        'The service opens no files: {"file": …} works on the command line only. Use'
        " `feederprice submit`, or give the data itself or the id of an upload."
    )


def _fetch_upload(store: Store, owner: str, reference: Reference, notes: list[str]) -> object:
    if reference.kind not in ("weather", "network"):
        raise InputError.single(
            "Only weather and networks are uploaded. Give the data itself here;"
            " `feederprice convert` makes it from a file."
        )
    overrides = dict(reference.fields)
    upload_id = overrides.pop("id")
    try:
        upload = store.uploads.get(owner, reference.kind, str(upload_id))
    except NotFound as error:
        raise InputError.single(str(error)) from None
    if reference.kind == "weather":
        cautions = Converted(upload.data, upload.summary, upload.warnings).cautions
        notes += (f"Weather {field_name(reference.pointer)}: {text}" for text in cautions)
    else:  # A request's own notes must not displace those of the network's reader.
        notes += upload.data.get("notes", ())
    return upload.data | overrides
