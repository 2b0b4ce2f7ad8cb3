"""From a posted body to a stored upload. This runs in a side process."""

from pydantic import BaseModel
from python_multipart import FormParser
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import Field, File, parse_options_header

from app.api.body import Body
from app.api.documents import UploadDocument
from app.api.limits import check_json_shape, size_faults
from app.api.problems import ProblemError
from app.api.settings import ApiSettings
from app.converters import converter
from app.formats.source import SourceFile, naming
from app.formats.text import decode_text
from app.store import Store
from app.store.records import UploadKind
from models.faults import Fault, InputError

# Monthly downloads over thirty years, with room to spare.
MOST_FILES = 1000
_BEFORE_JSON = b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n"
_LOST_LINE_BREAKS = "The body has no line breaks. `curl -d` removes them: use --data-binary."


def store_upload(
    store: Store,
    owner: str,
    kind: UploadKind,
    body: Body,
    options: BaseModel,
    settings: ApiSettings,
) -> UploadDocument:
    content = body.unpacked(settings)
    media_type, parameters = parse_options_header(body.content_type)
    if media_type.lower() == b"multipart/form-data":
        files = _parts(content, parameters.get(b"boundary", b""))
    else:
        files = [SourceFile("The body", content)]
    for file in filter(_is_json, files):
        with naming(file.name):
            check_json_shape(decode_text(file.content), settings)
    try:
        converted = converter(kind).read(files, options)
    except InputError as error:
        sent_as_form = media_type == b"application/x-www-form-urlencoded"
        if sent_as_form and content and b"\n" not in content and not _is_json(files[0]):
            raise InputError([*error.faults, Fault("", _LOST_LINE_BREAKS)]) from None
        raise
    as_request = {kind: converted.data if kind == "network" else {"history": converted.data}}
    if too_large := size_faults(as_request, settings):
        raise InputError(Fault("", fault.detail) for fault in too_large)
    upload = store.uploads.create(
        owner, kind, converted.data, converted.summary, converted.warnings, settings.max_stored_mb
    )
    return UploadDocument.model_validate(upload, from_attributes=True)


def _is_json(file: SourceFile) -> bool:
    return file.content.lstrip(_BEFORE_JSON).startswith((b"{", b"["))


def _parts(content: bytes, boundary: bytes) -> list[SourceFile]:
    files: list[SourceFile] = []
    ended: list[bool] = []

    def keep(part: File) -> None:
        if len(files) == MOST_FILES:
            raise InputError.single(f"One upload holds at most {MOST_FILES:,} files.")
        part.file_object.seek(0)
        name = _label(part.file_name) or f"File {len(files) + 1}"
        files.append(SourceFile(name, part.file_object.read()))

    def refuse(part: Field) -> None:
        raise InputError.single(
            f"The form field {_label(part.field_name)!r} is not a file. "
            "Give options as query parameters."
        )

    try:
        parser = FormParser(
            "multipart/form-data",
            on_field=refuse,
            on_file=keep,
            on_end=lambda: ended.append(True),
            boundary=boundary or None,
            config={"MAX_MEMORY_FILE_SIZE": len(content)},
        )
        parser.write(content)
        parser.finalize()
    except FormParserError as error:
        raise ProblemError(400, f"The multipart body cannot be read: {error}.") from None
    if not ended:
        raise ProblemError(400, "The multipart body ends before its closing boundary.")
    if not files:
        raise InputError.single("The multipart body holds no file.")
    return files


def _label(name: bytes | None) -> str:
    """A client's name for a part, fit to quote and to store. It is never used as a path."""
    return "".join(filter(str.isprintable, (name or b"").decode(errors="replace")))[:200]
