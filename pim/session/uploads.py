"""The files that one visitor has uploaded.

Their bytes wait in the shared store, within its budget, each under a random secret. Only the tab that uploaded a file
knows its secret, and it hands the list of its uploads back after a reload.
"""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple
from weakref import WeakValueDictionary

from pim.session.sources import Source
from pim.session.store import STORE, UPLOAD


class Upload(NamedTuple):
    """What is remembered of a file even after the server has had to drop its bytes."""

    name: str
    secret: str
    fingerprint: str
    is_log: bool


class Uploads:
    def __init__(self) -> None:
        self.known: dict[str, Upload] = {}  # by secret, the oldest first
        self._in_use: WeakValueDictionary[str, Source] = WeakValueDictionary()  # The view may outlast the store.

    def get(self, secret: str) -> Source | None:
        """Return an upload of this visitor, unless the server no longer holds it."""
        return STORE.peek((UPLOAD, secret)) or self._in_use.get(secret) if secret in self.known else None

    def receive(self, name: str, content: bytes) -> Source:
        """Return the source for a file. One that comes a second time is the same source, so it keeps its view."""
        source = Source(name, content)
        for known in self.known.values():
            if known.fingerprint == source.fingerprint and (known.name == name or not self.get(known.secret)):
                return Source(name, content, secret=known.secret)
        return source

    def keep(self, source: Source, is_log: bool = True) -> None:
        self.known[source.secret] = Upload(source.name, source.secret, source.fingerprint, is_log)
        self._in_use[source.secret] = source
        STORE.put((UPLOAD, source.secret), source)

    def recall(self, uploads: Iterable[Upload]) -> None:
        self.known = {upload.secret: upload for upload in uploads} | self.known

    @property
    def logs(self) -> dict[str, str]:
        """Return a title for each uploaded log, by its secret. Files of one name are numbered."""
        titles, seen = {}, Counter[str]()
        for name, secret, _, is_log in self.known.values():
            if is_log:
                seen[name] += 1
                titles[secret] = f"{name} (uploaded)" if seen[name] == 1 else f"{name} (upload {seen[name]})"
        return titles
