"""Downloads as providers ship them: zip, gzip and tar, unpacked in memory up to a cap."""

import gzip
import io
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO

from app.formats.source import SourceFile, naming
from models.faults import InputError

MOST_UNPACKED_BYTES = 200 * 2**20
MOST_MEMBERS = 1000
DEEPEST_NESTING = 3
LONGEST_NAME = 200

_ZIP, _GZIP, _TAR = (b"PK\x03\x04", b"PK\x05\x06"), b"\x1f\x8b", b"ustar"
_TAR_MARK_AT = 257
# What providers and operating systems pack beside the data.
_SIDE_PREFIXES = (".", "metadaten_", "stationsmetadaten", "readme", "licen", "thumbs.db")
_SIDE_SUFFIXES = (".html", ".htm", ".pdf", ".md", ".png", ".jpg")
_DAMAGE = (
    zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError,
    EOFError, OSError, RuntimeError, ValueError,
)  # fmt: skip


def unpack(files: Sequence[SourceFile]) -> list[SourceFile]:
    """Each archive replaced by its data files. A workbook stays whole, but counts to the cap."""
    if not files:
        raise InputError.single("No file was given.")
    unpacker = _Unpacker()
    return [member for file in files for member in unpacker.members(file, 0)]


def is_zip(content: bytes) -> bool:
    return content.startswith(_ZIP)


class _Unpacker:
    def __init__(self) -> None:
        self._bytes_left = MOST_UNPACKED_BYTES
        self._members_left = MOST_MEMBERS

    def members(self, file: SourceFile, depth: int) -> list[SourceFile]:
        with naming(file.name), _reporting_damage():
            inner = self._open(file)
            if inner is None:
                return [file]
            if not inner:
                raise InputError.single("The archive holds no data file.")
            if depth == DEEPEST_NESTING:
                raise InputError.single("It is an archive within archives. Unpack it first.")
        return [member for packed in inner for member in self.members(packed, depth + 1)]

    def _open(self, file: SourceFile) -> list[SourceFile] | None:
        stream = io.BytesIO(file.content)
        if file.content.startswith(_GZIP):
            with gzip.GzipFile(fileobj=stream) as packed:
                return [SourceFile(file.name, self._read(packed))]
        if is_zip(file.content):
            return self._open_zip(file.name, zipfile.ZipFile(stream))
        if file.content.startswith(_TAR, _TAR_MARK_AT):
            with tarfile.open(fileobj=stream, mode="r:") as tar:
                return [
                    SourceFile(_member_name(file.name, entry.name), self._read(member))
                    for entry in tar
                    if entry.isfile() and _is_data(entry.name)
                    if (member := tar.extractfile(entry))
                ]
        return None

    def _open_zip(self, name: str, archive: zipfile.ZipFile) -> list[SourceFile] | None:
        entries = archive.infolist()
        if any(entry.flag_bits & 1 for entry in entries):
            raise InputError.single("The archive has a password. Unpack it first.")
        # Only these two are unpacked in steps of a bounded size.
        if {entry.compress_type for entry in entries} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
            raise InputError.single("The archive's compression is not read. Unpack it first.")
        if "mimetype" in archive.namelist() or "xl/workbook.bin" in archive.namelist():
            raise InputError.single("This kind of workbook is not read. Save it as xlsx or CSV.")
        if "[Content_Types].xml" in archive.namelist():
            for entry in entries:
                self._read(archive.open(entry))
            return None
        return [
            SourceFile(_member_name(name, entry.filename), self._read(archive.open(entry)))
            for entry in entries
            if not entry.is_dir() and _is_data(entry.filename)
        ]

    def _read(self, stream: IO[bytes] | gzip.GzipFile) -> bytes:
        content = stream.read(self._bytes_left + 1)
        self._bytes_left -= len(content)
        self._members_left -= 1
        if self._bytes_left < 0 or self._members_left < 0:
            raise InputError.single(
                f"Unpacked, it is more than the limit of {MOST_UNPACKED_BYTES / 2**20:g} MiB in "
                f"{MOST_MEMBERS:,} files. Give a shorter period or fewer columns."
            )
        return content


def _member_name(archive: str, member: str) -> str:
    """Fit to quote and to store: a member's name may be any bytes, of any length."""
    shown = "".join(letter if letter.isprintable() else "?" for letter in member[-LONGEST_NAME:])
    return f"{archive}/{shown}"


def _is_data(path: str) -> bool:
    name = path.rpartition("/")[2].lower()
    return not (name.startswith(_SIDE_PREFIXES) or name.endswith(_SIDE_SUFFIXES))


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError.single(
            f"The archive is damaged or cut short ({error}). Download or save it again."
        ) from None
