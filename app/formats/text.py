"""Bytes to text, and text to JSON, however an editor or a shell has saved them."""

import codecs
import json
from collections import Counter
from typing import Any

from models.faults import InputError

# UTF-32 comes first: its little-endian mark starts like that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_SNIFFED_BYTES = 4096


def decode_text(content: bytes, fallback: str | None = "cp1252") -> str:
    """Unicode in any of its encodings, or else the code page `fallback`; None refuses those."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    encoding = marked or _unmarked_encoding(content[:_SNIFFED_BYTES])
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        if fallback is None or marked or encoding != "utf-8":
            line = content[: error.start].decode(encoding, "replace").count("\n") + 1
            raise InputError.single(
                f"Line {line} is not valid {encoding.upper()} (byte "
                f"0x{content[error.start]:02X}). Save the file as UTF-8."
            ) from None
        text = content.decode(fallback, "replace")
    # A file saved twice may carry two marks, and old tools end a file with Ctrl-Z or padding.
    return text.lstrip("\ufeff").rstrip("\x1a\x00")


def parse_json(content: bytes) -> object:
    """NaN and Infinity pass, so that whoever checks the values can say where they stand."""
    text = decode_text(content, fallback=None)
    if not text.strip():
        raise InputError.single("Expected JSON, but the content is empty.")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError.single(_syntax_fault(error)) from None
    except RecursionError:
        raise InputError.single("The JSON is nested too deeply to be read.") from None
    except ValueError:
        raise InputError.single("The JSON holds a number with thousands of digits.") from None


def _unmarked_encoding(start: bytes) -> str:
    """Wide encodings give themselves away by the zero bytes of their ASCII characters."""
    zero = [3 * start[place::4].count(0) > len(start[place::4]) for place in range(4)]
    match zero:
        case [False, True, True, True]:
            return "utf-32-le"
        case [True, True, True, False]:
            return "utf-32-be"
        case [False, True, False, True]:
            return "utf-16-le"
        case [True, False, True, False]:
            return "utf-16-be"
    return "utf-8"


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        name = Counter(name for name, _ in pairs).most_common(1)[0][0]
        raise InputError.single(f"The field {name[:60]!r} appears twice in one object; keep one.")
    return fields


def _syntax_fault(error: json.JSONDecodeError) -> str:
    before = error.doc[: error.pos].rstrip()
    rest = error.doc[error.pos :].strip()
    if not rest:
        cause = "it ends too early; the file may be cut short"
    elif rest.startswith(("//", "/*", "#")):
        cause = "JSON has no comments"
    elif rest.startswith("```"):
        cause = "remove the code fence"
    elif rest[0] in "'‘’“”":
        cause = 'JSON takes straight double quotes (") only'
    elif "trailing comma" in error.msg or (rest[0] in "]}" and before.endswith(",")):
        cause = "remove the comma after the last item"
        if rest[0] != ",":  # Before 3.13, Python points at the bracket that follows it.
            error = json.JSONDecodeError(error.msg, error.doc, len(before) - 1)
    else:
        cause = f"{error.msg.lower().removesuffix(' at')} near {rest[:20]!r}"
    return f"Not valid JSON at line {error.lineno}, column {error.colno}: {cause}."
