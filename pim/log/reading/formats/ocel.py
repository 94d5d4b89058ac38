"""Object-centric event logs (OCEL) in JSON, XML and SQLite. pm4py reads them."""

import importlib
import tempfile
from contextlib import redirect_stdout
from dataclasses import replace
from io import StringIO
from pathlib import Path

from pim.base.errors import InputError
from pim.log.reading.formats.frames import frame_table, relations_of
from pim.log.reading.table import Table

_IMPORTERS = {
    "json1": "jsonocel.variants.classic",
    "json2": "jsonocel.variants.ocel20_standard",
    "xml1": "xmlocel.variants.classic",
    "xml2": "xmlocel.variants.ocel20",
    "sqlite": "sqlite.variants.ocel20",
}


def ocel_table(data: bytes, kind: str, name: str) -> Table:
    """Return a row for each tie between an event and an object. Text must be in UTF-8, and XML checked."""
    with redirect_stdout(StringIO()):  # pm4py prints its licence
        importer = importlib.import_module(f"pm4py.objects.ocel.importer.{_IMPORTERS[kind]}")
    with tempfile.TemporaryDirectory(prefix="pim-", ignore_cleanup_errors=True) as folder:  # pm4py wants a path
        (path := Path(folder, "log")).write_bytes(data)
        try:
            relations = relations_of(importer.apply(str(path), parameters={"encoding": "utf-8"}))
        except MemoryError:
            raise
        except Exception as error:  # pm4py checks nothing, and so fails in any way
            what = "an SQLite database" if kind == "sqlite" else "damaged"
            raise InputError(f"{name} is {what}, and cannot be read as an object-centric log (OCEL).") from error
    return replace(frame_table(relations, name), format="OCEL")
