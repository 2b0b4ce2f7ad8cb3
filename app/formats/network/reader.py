"""Tells a feeder file's format by its content, and reads it."""

import re
from collections.abc import Sequence

from app.formats.network.draft import Draft
from app.formats.network.extract import extract_feeder
from app.formats.network.grid_model import is_grid_model, read_grid_model
from app.formats.network.matpower import read_matpower
from app.formats.network.options import NetworkOptions
from app.formats.network.pandapower import read_pandapower
from app.formats.network.pandapower_tables import is_pandapower
from app.formats.network.request_form import convert_request_form, is_request_form
from app.formats.source import Converted, SourceFile
from app.formats.text import decode_text, parse_json
from models.faults import InputError

_FORMATS = "a MATPOWER .m case, pandapower JSON (pandapower.to_json) or power-grid-model input JSON"
# A comment or code fence on top is no JSON, but the JSON parser best says so.
_LOOKS_LIKE_JSON = re.compile(r'\s*+(\{|\[\s*+[{\["\d\]]|//|/\*|```json)')
_BINARY = {
    b"MATLAB ": "a MATLAB .mat file; write it as text with savecase('name.m', mpc)",
    b"PK\x03\x04": "a workbook or zip archive; write a pandapower net with pandapower.to_json",
    b"SQLite format": "a SQLite database; write a pandapower net with pandapower.to_json",
    **{
        bytes([0x80, protocol]): "a pickle, which is never opened; use pandapower.to_json"
        for protocol in range(2, 6)
    },
}


def read_network(files: Sequence[SourceFile], options: NetworkOptions) -> Converted:
    """One feeder in request form; raises InputError where the file cannot be read correctly."""
    if len(files) != 1:
        raise InputError.single(f"A network is one file, not {len(files)}: {_FORMATS}.")
    content = files[0].content
    for start, what in _BINARY.items():
        if content.startswith(start):
            raise InputError.single(f"The file is {what}.")
    text = decode_text(content)
    if not text.strip():
        raise InputError.single(f"The file is empty; give {_FORMATS}.")
    draft: Draft
    if _LOOKS_LIKE_JSON.match(text):
        document = parse_json(content)
        if is_pandapower(document):
            draft = read_pandapower(document)
        elif is_grid_model(document):
            draft = read_grid_model(document, options.frequency_hz)
        elif is_request_form(document):
            return convert_request_form(document, options.source_bus)
        else:
            raise InputError.single(f"This JSON holds no network; give {_FORMATS}.")
    elif "baseMVA" in text or "mpc.bus" in text:
        draft = read_matpower(text)
    else:
        raise InputError.single(f"The file is not in a known network format; give {_FORMATS}.")
    return extract_feeder(draft, options.source_bus)
