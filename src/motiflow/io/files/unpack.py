"""From a path to the bytes of one file, through compression and archives."""

import bz2
import gzip
import io
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import Any

from motiflow.errors import MotiflowError, listing, unknown
from motiflow.io.atomic import PathLike, user_path
from motiflow.io.files import limits
from motiflow.io.journal import Journal
from motiflow.io.options import option

_DECOMPRESSORS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
# zipfile raises RuntimeError for a password and for a method that it lacks.
_DAMAGE = (OSError, EOFError, RuntimeError, ValueError, zlib.error, lzma.LZMAError)
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = ("xl/workbook.xml", "content.xml")
_SPARSE_PART = "format.npy"  # of a matrix that SciPy saved
_CLUTTER = re.compile(r"(^|/)(__MACOSX/|\._|\.DS_Store$|(read ?me|licen[cs]e|notes\b)[^/]*$)", re.I)
# Tried in turn. A Pajek project holds what the .net and .clu files beside it hold.
_LIKELY_MEMBERS = {
    "member": (
        r".*\.paj",
        r"out\..*|.*\.(gml|graphml|gexf|xgmml|cyjs|cx2|net|sif|mtx)",
        r"(.*[-_. ])?(edges|adj|adjacency)(\..*)?",
    ),
    "nodes_member": (r"(.*[-_. ])?(nodes|vertices)(\..*)?", r".*\.clu"),
}


@dataclass(frozen=True)
class Source:
    name: str  # for messages: the path, and the member if there is one
    file_name: str  # of the innermost file, in lower case and without .gz and the like
    data: bytes
    limit: int  # of bytes that it may still unpack to
    member_key: str  # the option that chooses a member or sheet
    member: str | None  # until an archive has used it

    def is_workbook(self) -> bool:
        return self.data.startswith(_OLD_EXCEL) or self._is_zip_of(*_WORKBOOK_PARTS)

    def is_array(self) -> bool:
        return self.data.startswith(b"\x93NUMPY") or self._is_zip_of(_SPARSE_PART)

    def _is_zip_of(self, *parts: str) -> bool:
        """`unpack` opens every other zip file."""
        return self.data.startswith(b"PK\x03\x04") and any(p.encode() in self.data for p in parts)


def unpack(path: PathLike, member_key: str, member: str | None, journal: Journal) -> Source:
    data = _read_bytes(path)
    limit = limits.unpacked_limit(len(data))
    source = Source(str(path), Path(path).name.lower(), data, limit, member_key, member)
    for _ in range(limits.MOST_LAYERS + 1):
        try:
            inner = _open_layer(source, journal)
        except MotiflowError:
            raise
        except (*_DAMAGE, zipfile.BadZipFile, tarfile.TarError) as error:
            raise MotiflowError(
                f"{source.name} is truncated, damaged or locked ({error}). Get the file again."
            ) from None
        if inner is None:
            if source.member is not None and not source.is_workbook():
                raise MotiflowError(
                    f"{path} is no archive or workbook. Leave out {option(member_key)}."
                )
            return source
        source = inner
    raise MotiflowError(
        f"{path} is packed more than {limits.MOST_LAYERS} layers deep. Unpack it first."
    )


def choose_member(source: Source, names: list[str], journal: Journal) -> str:
    """The archive member or sheet that was asked for, or else the only likely one."""
    if source.member is not None:
        found = [name for name in names if name == source.member]
        found = found or [
            name
            for name in names
            if PurePosixPath(name).name in (source.member, f"{source.member}.npy")
        ]
        if len(found) != 1:
            raise MotiflowError(f"{source.name}: {unknown('member', source.member, names)}")
        return found[0]
    names = [name for name in names if not _CLUTTER.search(name)]
    if not names:
        raise MotiflowError(f"{source.name} holds no data. Check that it is the right file.")
    if len(names) == 1:
        return names[0]
    key = option(source.member_key)
    for likely in _LIKELY_MEMBERS[source.member_key]:
        found = [name for name in names if re.fullmatch(likely, PurePosixPath(name).name, re.I)]
        if len(found) == 1:
            journal.note(f"Read {found[0]!r} out of {listing(names)}; {key} chooses another.")
            return found[0]
    raise MotiflowError(f"{source.name} holds {listing(names)}. Choose one with {key}.")


def _read_bytes(path: PathLike) -> bytes:
    if any(os.path.exists(Path(path, mark)) for mark in ("zarr.json", ".zgroup")):  # noqa: PTH110
        raise MotiflowError(
            f"{path} is a zarr store. Open it with anndata.read_zarr, and give that object or "
            "save it as h5ad."
        )
    try:
        return user_path(path).read_bytes()
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise MotiflowError(f"Cannot read {path}: {reason}. Check the path.") from None


def _open_layer(source: Source, journal: Journal) -> Source | None:
    """Go by content: downloads are often unpacked on the way and keep their ending."""
    packed = io.BytesIO(source.data)
    for magic, decompress in _DECOMPRESSORS.items():
        if re.match(magic, source.data):
            file_name = re.sub(r"\.(gz|bz2|xz)$", "", source.file_name)
            return replace(source, file_name=file_name, data=_drain(source, decompress(packed)))
    if source.data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        with zipfile.ZipFile(packed) as archive:
            names = [entry.filename for entry in archive.infolist() if not entry.is_dir()]
            if {*_WORKBOOK_PARTS, _SPARSE_PART}.intersection(names):
                return None
            if "mimetype" in names or "[Content_Types].xml" in names:
                raise MotiflowError(f"{source.name} is an office file. Save it as xlsx or CSV.")
            name = choose_member(source, names, journal)
            return _member(source, name, archive.open(name))
    if source.data[257:263] in (b"ustar\0", b"ustar "):
        with tarfile.open(fileobj=packed, mode="r:") as tar:
            name = choose_member(source, [entry.name for entry in tar if entry.isfile()], journal)
            return _member(source, name, tar.extractfile(name))
    return None


def _member(source: Source, name: str, stream: Any) -> Source:
    return replace(
        source,
        name=f"{source.name} ({name})",
        file_name=PurePosixPath(name).name.lower(),
        data=_drain(source, stream),
        member=None,
    )


def _drain(source: Source, stream: Any) -> bytes:
    unpacked, limit = io.BytesIO(), source.limit
    with stream:
        while block := stream.read(1 << 22):
            unpacked.write(block)
            if unpacked.tell() > limit == source.limit:
                limit = limits.limit_by_content(unpacked.getvalue(), limit)
            limits.check_unpacked(source.name, unpacked.tell(), limit)
    return unpacked.getvalue()
