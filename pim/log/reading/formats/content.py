"""The bytes of a file, out of whatever packs them."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from pim.base import limits
from pim.base.errors import ChoiceNeeded, InputError
from pim.base.progress import Progress
from pim.base.wording import named, quoted

CHUNK_BYTES = 1 << 20
HEAD_BYTES = 1 << 16
ZIP = (b"PK\x03\x04", b"PK\x05\x06")
LOG_SUFFIXES: tuple[str, ...] = (
    ".xes",
    ".mxml",
    ".csv",
    ".tsv",
    ".xlsx",
    ".xlsm",
    ".xls",
    ".ods",
    ".parquet",
    ".gz",
    ".zip",
)
LOG_SUFFIXES += (".json", ".jsonl", ".ndjson", ".jsonocel", ".xmlocel", ".sqlite")

_STREAMS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    **{b"BZh%d1AY" % level: bz2.open for level in range(1, 10)},
    b"\xfd7zXZ\x00": lzma.open,
}
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, UnicodeError, OverflowError)


@dataclass(frozen=True)
class Content:
    """Bytes that can be read any number of times. `layers` open each packing in turn, the outermost first."""

    name: str
    source: Path | bytes
    progress: Progress | None = None
    layers: tuple[Callable[[IO[bytes]], Any], ...] = ()
    member: str | None = None
    members: tuple[str, ...] = ()

    @cached_property
    def size(self) -> int:
        """The bytes as they are stored, packed or not."""
        with self.guard():
            return self.source.stat().st_size if isinstance(self.source, Path) else len(self.source)

    @cached_property
    def head(self) -> bytes:
        with self._streams() as streams, self.guard():
            return streams[-1].read(HEAD_BYTES)

    def chunks(self) -> Iterator[bytes]:
        size = 0
        with self._streams() as streams:
            while True:
                with self.guard():
                    chunk = streams[-1].read(CHUNK_BYTES)
                if not chunk:
                    return
                size += len(chunk)
                limits.check_unpacked(size, streams[0].tell(), self.name)
                if self.progress:
                    self.progress(min(streams[0].tell() / self.size, 1))
                yield chunk

    def whole(self) -> bytes:
        return joined(self.chunks(), self.name)

    @contextmanager
    def archive(self) -> Iterator[zipfile.ZipFile]:
        with self._streams() as streams:
            with self.guard():
                archive = zipfile.ZipFile(streams[-1])
            with archive:
                yield archive

    @contextmanager
    def guard(self) -> Iterator[None]:
        """Turn what the unpackers raise into a refusal."""
        try:
            yield
        except InputError:
            raise
        except NotImplementedError as error:
            raise InputError(f"{self.name} is packed in a way that cannot be read: unpack it first.") from error
        except RuntimeError as error:
            raise InputError(f"{self.name} is protected by a password: unpack it first.") from error
        except FileNotFoundError as error:
            raise InputError(f"There is no file {self.source!s}.") from error
        except (*_DAMAGE, ValueError) as error:
            if isinstance(error, OSError) and error.errno and not self.layers and isinstance(self.source, Path):
                raise InputError(f"{self.name} cannot be read ({error.strerror}).") from error
            raise InputError(f"{self.name} is cut short or damaged, and cannot be unpacked: copy it again.") from error

    @contextmanager
    def _streams(self) -> Iterator[list[IO[bytes]]]:
        with ExitStack() as stack:
            with self.guard():
                outermost = self.source.open("rb") if isinstance(self.source, Path) else io.BytesIO(self.source)
                streams: list[IO[bytes]] = [stack.enter_context(outermost)]
                for layer in self.layers:
                    streams.append(stack.enter_context(layer(streams[-1])))
            yield streams


def joined(chunks: Iterator[bytes], name: str) -> bytes:
    buffer = io.BytesIO()
    for chunk in chunks:
        buffer.write(chunk)
        limits.check(buffer.tell(), limits.TABLE_BYTES, name, "bytes for a table that is read into memory")
    return buffer.getvalue()


def unpacked(content: Content, member: str | None) -> Content:
    """Return what is inside gzip, bzip2, xz and zip. A workbook is a zip too, and stays one."""
    limits.check(content.size, limits.FILE_BYTES, content.name, "bytes")
    while True:
        limits.check(len(content.layers), limits.ARCHIVE_DEPTH, content.name, "archives inside each other")
        if opener := next((opener for magic, opener in _STREAMS.items() if content.head.startswith(magic)), None):
            content = replace(content, layers=(*content.layers, opener))
        elif content.head.startswith(ZIP) and (inner := _inside(content, None if content.member else member)):
            content = inner
        else:
            return content


def _inside(content: Content, asked: str | None) -> Content | None:
    if content.layers:  # a zip is read from its end, which a stream cannot jump to
        content = replace(content, source=content.whole(), layers=(_as_it_is,) * len(content.layers))
    with content.archive() as archive:
        files = {entry.filename: entry for entry in archive.infolist() if not entry.filename.endswith("/")}
    if "[Content_Types].xml" in files or {"mimetype", "content.xml"} <= files.keys() or "xl/workbook.xml" in files:
        return None
    visible = [name for name in files if not any(part.startswith((".", "__MACOSX", "~$")) for part in _parts(name))]
    logs = [name for name in visible if name.lower().endswith(LOG_SUFFIXES)]
    logs = [name for name in logs if not name.lower().endswith(".json")] or logs  # JSON beside a log describes it
    logs = logs or [name for name in visible if not _parts(name)[-1].lower().startswith(("readme", "licen"))]
    if not logs:
        raise InputError(f"The archive {content.name} holds no log.")
    chosen = [name for name in visible if asked in (name, _parts(name)[-1])] if asked else logs
    if len(chosen) != 1:
        fault = f"has no single file {quoted(asked)}; it holds" if asked else "holds"
        cause = f"The archive {content.name} {fault} {named(logs)}"
        raise ChoiceNeeded(cause, "choose one with --member", "member", {name: name for name in logs})
    entry = files[chosen[0]]
    limits.check_unpacked(entry.file_size, entry.compress_size, content.name)
    layers: tuple[Any, ...] = (*content.layers, partial(_open_member, entry.filename))
    return replace(content, layers=layers, member=content.member or chosen[0], members=content.members or tuple(logs))


def _open_member(name: str, stream: IO[bytes]) -> IO[bytes]:
    return zipfile.ZipFile(stream).open(name)


def _as_it_is(stream: IO[bytes]) -> IO[bytes]:
    return stream


def _parts(name: str) -> tuple[str, ...]:
    return PurePosixPath(name.replace("\\", "/")).parts or ("",)
