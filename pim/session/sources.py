"""Where a log comes from: a sample, a file named on the command line, an upload, or a DataFrame."""

import hashlib
import re
import secrets
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import pandas as pd

from pim.base.errors import InputError
from pim.log.samples import SAMPLES, Sample

LOG_SUFFIXES = {".xes", ".mxml", ".xml", ".csv", ".tsv", ".txt", ".xlsx", ".parquet", ".gz", ".zip"}
LOG_SUFFIXES |= {".xls", ".ods", ".json", ".jsonl", ".jsonocel", ".xmlocel", ".sqlite"}


@dataclass(frozen=True)
class Source:
    """A log or a model file. Those that the server offers to everybody have a `key`, and uploads have none."""

    name: str = field(compare=False)
    origin: Sample | Path | bytes | pd.DataFrame = field(repr=False, compare=False)
    key: str | None = None
    secret: str = field(default_factory=secrets.token_hex, repr=False)  # An upload's own tab finds it again by this.

    @property
    def content(self) -> pd.DataFrame | Path | bytes:
        """Return the log in the form that the reader takes."""
        return self.origin.frame() if isinstance(self.origin, Sample) else self.origin

    @property
    def id(self) -> str:
        return self.key or self.secret

    @property
    def stem(self) -> str:
        """Return the start of a download's file name."""
        name = re.sub(r"(\.[A-Za-z]{2,7})+$", "", self.key or self.name)
        return re.sub(r"\W+", "-", name).strip("-")[:80] or "log"

    @property
    def fingerprint(self) -> str:
        """Return a text that changes with the content. For a file on disk, size and time of change stand in for it."""
        if not isinstance(self.origin, Path):
            return self._digest
        try:
            files = sorted(self.origin.rglob("*")) if self.origin.is_dir() else [self.origin]
            return _hash(ascii([(file, file.stat().st_size, file.stat().st_mtime_ns) for file in files]).encode())
        except OSError as error:
            raise InputError(f"{self.name} cannot be opened: {error.strerror}.") from error

    @cached_property
    def _digest(self) -> str:
        return _hash(self.origin) if isinstance(self.origin, bytes) else f"in memory: {self.key}"


def _hash(data: bytes) -> str:
    return hashlib.blake2b(data, digest_size=16).hexdigest()


SAMPLE_SOURCES = {key: Source(sample.title, sample, key) for key, sample in SAMPLES.items()}


def file_sources(paths: Iterable[Path]) -> dict[str, Source]:
    """Return the logs among these files and folders, by a key that gives away no path."""
    sources: dict[str, Source] = {}
    for file in dict.fromkeys(file for path in paths for file in _logs_in(path)):
        key, copy = file.name, 1
        while key in sources or key in SAMPLE_SOURCES:
            copy += 1
            key = f"{copy}-{file.name}"
        sources[key] = Source(key, file, key)
    return sources


def _logs_in(path: Path) -> list[Path]:
    if not path.exists():
        raise InputError(f"There is no file or folder {path}.")
    if not path.is_dir() or path.suffix == ".parquet":
        return [path.absolute()]
    try:
        logs = sorted(file.absolute() for file in path.iterdir() if _looks_like_log(file))
    except OSError as error:
        raise InputError(f"The folder {path} cannot be opened: {error.strerror}.") from error
    if not logs:
        raise InputError(f"The folder {path} holds no logs (such as XES, CSV, xlsx, JSON or Parquet files).")
    return logs


def _looks_like_log(file: Path) -> bool:
    """Hidden files, Excel's lock files and our saved settings are no logs."""
    hidden = file.name.startswith((".", "~$")) or file.name.endswith(".pim.json")
    return file.suffix.lower() in LOG_SUFFIXES and not hidden and (file.is_file() or file.suffix == ".parquet")
