"""A table in HTML, which web applications export under the name of a workbook."""

import io
import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from pim.base import limits
from pim.base.errors import InputError
from pim.log.reading.formats.content import joined
from pim.log.reading.formats.workbook import rows_table
from pim.log.reading.table import Table


def web_table(chunks: Iterable[bytes], name: str) -> Table:
    """Read the largest table of the page. A cell that spans several rows counts for each."""
    data = joined(iter(chunks), name)
    limits.check(len(data), limits.HTML_BYTES, name, "bytes of HTML")
    spans = np.array(re.findall(rb"(?i)(?:row|col)span\s*=\W*(\d+)", data), float)
    limits.check(spans.max(initial=0), limits.HTML_SPAN, name, "rows or columns that one cell spans")
    # A sign before each cell keeps pandas from taking 007 for a number; the reader drops it, as it is invisible.
    text = re.sub(
        r"(?i)<t[dh]\b([^>]*)>",
        "<td\\1>\u2060",
        re.sub(r"(?i)</?t(?:head|body|foot)\b[^>]*>|</t[dh]>", "", data.decode()),
    )
    try:
        frames = pd.read_html(io.StringIO(text), flavor="lxml", header=None)
    except (ValueError, SyntaxError):
        raise InputError(f"{name} is a web page with no table, not an event log.") from None
    frame = max(frames, key=lambda frame: frame.size).fillna("")
    return rows_table("HTML", frame.to_numpy().tolist())
