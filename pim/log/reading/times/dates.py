"""A column of dates, in any usual spelling, as moments in UTC."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from pim.log.reading.cells import BRACKETED_NULL, TEXT, blanked, cleaned, whole
from pim.log.reading.options import DATE_ORDERS
from pim.log.reading.table import all_match, codes_of
from pim.log.reading.times.date_spellings import Span, Spelling, spelling_of
from pim.log.reading.times.patterns import in_iso
from pim.log.reading.times.placeholders import placeholders

NONE = np.iinfo(np.int64).min  # NaT
SECOND = 1_000_000
BARE = np.iinfo(np.int16).min  # in place of the offset of a time that states none
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR
EXCEL_EPOCH = -25_569 * DAY
DOTTED_CLOCK = r"^([01]?\d|2[0-3])(\.[0-5]\d){1,2}$"
CLOCK_RANGE = r"(?i)^(\d\d?:\d\d(?: ?[ap]m)?) ?(?:[-–]|to|bis) ?\d\d?:\d\d(?: ?[ap]m)?$"  # counts from its start
WORDED_CLOCK = r"(?i)^(\d\d?)(?:[.:]([0-5]\d))? ?(?:([ap])\.?(m)\.?|uhr|uur|o'clock)$"  # "9 AM", "9.30 Uhr"

_PARTS = dict(zip(DATE_ORDERS, ("day month year", "month day year", "year month day"), strict=True))
_NO_TIME = (
    rf"(?i)^(null|none|nat|nan|#?n[/.]?a\.?|nil|undefined|missing|#null!|\\N|[-–—]+|\?+|{BRACKETED_NULL}"
    r"|(0{2,4}[-./]?00[-./]?0{2,4}"
    r"|(0?1/0?0|0?0[-./]0?1)[-./](19)?00|1900-01-00)"  # how Excel shows the number 0 as a date
    r"([ T](0?0:00(:00(\.0+)?)?|12:00(:00)? AM))?)$"
)
# But not 1.71561E+12, which is what is left when a spreadsheet has rounded the time away.
_NUMBER = re.compile(r"(?!0[.,]0{1,5}E\+00$)-?0+([.,]0+)?([eE][+-]?0+)?")
# "0 days 09:00:00" as pandas writes it, "1 day, 2:00:00" as Python does, and "PT09H30M00S" of ISO 8601.
DURATION = r"^(\d+ days?,?( \d+:\d\d:\d\d(\.\d+)?)?|P(\d+D)?T(\d+H)?(\d+M)?(\d+(\.\d+)?S)?)$"
_BATCH_ROWS = 250_000
_ZEROS = bytes.maketrans(b"123456789", b"0" * 9)


class Dates:
    """A column of dates. `clock` is a second column with the time of day, and `pattern` the user's time format.

    `blank` marks the rows with no value, and `date_like` those spelled like a date, whether or not they are one.
    `dateless` marks the dates that are written with no time of day. `offsets` are in minutes east of UTC.
    `kind` is "dates", "clock" (times of day only), "excel" or "epoch" (numbers that stand for dates), or "numbers".
    `ordered` says that some date depends on the order of day and month.
    `half_days` may be set to what a further column says of each row: 0 for AM, 1 for PM and -1 for neither.
    """

    def __init__(self, array: pa.Array, clock: pa.Array | None = None, pattern: str | None = None) -> None:
        array = whole(array)
        self._rows: np.ndarray | slice = slice(-1)  # into the values, which end with a blank one
        if pa.types.is_dictionary(array.type):
            array, self._rows = array.dictionary, codes_of(array)
        size = len(array) + 1
        self.kind, self.ordered = "dates", False
        self.zone_names: set[str] = set()
        self.half_days: np.ndarray | None = None
        self._fixed, self._offsets = np.full(size, NONE), np.full(size, BARE, np.int16)
        self._by_order: dict[str, np.ndarray] = {}
        self._blank, self._date_like, self._dateless = np.ones(size, bool), np.zeros(size, bool), np.zeros(size, bool)
        self._nanoseconds = np.zeros(size, np.int16)
        if pa.types.is_timestamp(array.type) or pa.types.is_date(array.type):
            self._take_typed(array)
        elif pa.types.is_duration(array.type):
            self._take_durations(array.to_numpy(zero_copy_only=False))
        else:
            self._take_text(in_iso(cleaned(array), pattern) if pattern else cleaned(array))
        if self.kind not in ("clock", "numbers") and (marked := placeholders(self._any_reading().view("M8[us]"))).any():
            self._blank |= marked
            self._set(marked, np.array(NONE))
        self.blank, self.date_like = self._blank[self._rows], self._date_like[self._rows]
        self.offsets, self.dateless = self._offsets[self._rows], self._dateless[self._rows]
        self.nanoseconds = self._nanoseconds[self._rows]  # what microseconds leave out
        self._clock: np.ndarray | None = None
        if clock is not None:
            self._clock, self.dateless = times_of_day(clock)

    def under(self, order: str | None = None) -> np.ndarray:
        """Return the times in UTC, read in this order of day and month or else the one that fits best.

        A time that states no offset is taken as it stands. One that is blank or cannot be read is NaT.
        """
        micros = self._by_order[order or self._best_order] if self.ordered else self._fixed
        micros = micros[self._rows]
        if self._clock is not None or self.half_days is not None:
            own = (micros + self._ahead()) % DAY
            clock = own if self._clock is None else self._clock
            micros = np.where((micros == NONE) | (clock == NONE), NONE, micros - own + self._in_half_day(clock))
        return micros.view("M8[us]")

    def shown(self) -> np.ndarray:
        """Return the times as they are written, without regard to their offsets."""
        return self.under() + self._ahead().view("m8[us]")

    def _ahead(self) -> np.ndarray:
        return np.where(self.offsets == BARE, 0, self.offsets).astype(np.int64) * MINUTE

    @property
    def readable_share(self) -> float:
        """The share of the values that can be read, among those that are not blank."""
        return float((~np.isnat(self.under())).sum() / max((~self.blank).sum(), 1))

    @cached_property
    def _best_order(self) -> str:
        return max(DATE_ORDERS, key=lambda order: np.count_nonzero(self._by_order[order] != NONE))

    def _in_half_day(self, clock: np.ndarray) -> np.ndarray:
        if self.half_days is None:
            return clock
        moved = clock % (12 * HOUR) + np.where(self.half_days > 0, 12 * HOUR, 0)
        return np.where((self.half_days < 0) | (clock >= 13 * HOUR), clock, moved)

    def _any_reading(self) -> np.ndarray:
        micros = self._fixed
        for reading in self._by_order.values():
            micros = np.where(micros == NONE, reading, micros)
        return micros

    def _take_typed(self, array: pa.Array) -> None:
        moments = array.to_numpy(zero_copy_only=False)
        self._blank[:-1] = blank = np.isnat(moments)
        self._fixed[:-1].view("M8[us]")[:] = moments
        if moments.dtype == "M8[ns]":
            self._nanoseconds[:-1] = np.where(blank, 0, moments.view(np.int64) % 1000)
        if zone := getattr(array.type, "tz", None):
            self._offsets[:] = 0
            if zone != "UTC":
                shown = pd.DatetimeIndex(array.to_pandas()).tz_localize(None).to_numpy()
                self._offsets[:-1][~blank] = (shown - moments)[~blank] // np.timedelta64(1, "m")

    def _take_durations(self, lengths: np.ndarray) -> None:
        self.kind, self._blank[:-1] = "clock", np.isnat(lengths)
        self._fixed[:-1].view("m8[us]")[:] = lengths

    def _take_text(self, texts: pa.Array) -> None:
        if not pc.all(pc.string_is_ascii(texts), min_count=0).as_py():
            texts = _plain_signs(texts)
        if pc.starts_with(texts, "/Date(").true_count:  # as .NET and OData write them
            texts = pc.replace_substring_regex(texts, r"^/Date\((\d+)([+-]\d{4})?\)/$", r"\1")
        if pc.match_substring_regex(texts[:1000], DURATION).true_count:
            fits = pc.match_substring_regex(texts, rf"{DURATION}|^\d+:\d\d:[\d.]+$")
            self._take_durations(
                pd.to_timedelta(blanked(texts, pc.invert(fits)).to_pylist(), errors="coerce").to_numpy()
            )
            self._blank[:-1] = _no_time(texts)
            return
        numeric, clocks, dated = [], [], 0
        for fields in _by_shape(texts):
            shape = fields.shape
            spelling = spelling_of(shape)
            self._blank[fields.rows] = False
            if _NUMBER.fullmatch(shape):
                numeric.append(fields)
            elif spelling and spelling.has_date:
                self._take_spelled(_compact(fields) or spelling, fields)
                dated += len(fields.rows)
            elif spelling:
                clocks.append((spelling, fields))
        unread = np.flatnonzero(self._any_reading()[:-1] == NONE)
        self._blank[unread] = _no_time(texts.take(unread))
        if not dated and sum(len(fields.rows) for _, fields in clocks) > sum(len(each.rows) for each in numeric):
            self.kind = "clock"
            for spelling, fields in clocks:
                self._set(fields.rows, self._time_of_day(spelling, fields))
        elif numeric:
            self._take_numbers(texts, numeric, among_dates=dated > 0)

    def _take_spelled(self, spelling: Spelling, fields: "_Fields") -> None:
        clock = self._time_of_day(spelling, fields)
        self._date_like[fields.rows] = True
        if not spelling.unordered:
            self._set(fields.rows, _moments(fields, spelling.spans, spelling.month, clock))
            return
        self.ordered = True
        for order, parts in _PARTS.items():
            spans = dict(zip(parts.split(), spelling.unordered, strict=True))
            if order not in self._by_order:
                self._by_order[order] = self._fixed.copy()
            self._by_order[order][fields.rows] = _moments(fields, spans, None, clock)

    def _time_of_day(self, spelling: Spelling, fields: "_Fields") -> np.ndarray:
        spans = spelling.spans
        hour, minute, second, zone_hour, zone_minute = (
            fields.number(spans.get(part)) for part in ("hour", "minute", "second", "zone_hour", "zone_minute")
        )
        valid = ((hour < 24) | (hour + minute + second == 24) & (hour == 24)) & (minute < 60) & (second <= 60)
        valid &= (zone_hour <= 18) & (zone_minute < 60)
        if spelling.afternoon is not None:
            valid &= (hour <= 12) | spelling.afternoon
            hour = hour % 12 + 12 * spelling.afternoon
        zone = (zone_hour * 60 + zone_minute) * (-1 if spelling.west else 1) + (spelling.zone or 0)
        start, stop = spans.get("fraction", (0, 0))
        width = min(stop - start, 9)
        nanoseconds = fields.number((start, start + width)) * 10 ** (9 - width)
        self._nanoseconds[fields.rows] = nanoseconds % 1000
        if spelling.zone_name:
            self.zone_names.add(spelling.zone_name)
        if spelling.zone is not None:
            self._offsets[fields.rows] = zone
        self._dateless[fields.rows] = "hour" not in spans
        seconds = ((hour * 60 + minute - zone) * 60 + second).astype(np.int64)
        return np.where(valid, seconds * SECOND + nanoseconds // 1000, NONE)

    def _take_numbers(self, texts: pa.Array, groups: list["_Fields"], among_dates: bool) -> None:
        """Numbers are dates such as 20240506, Excel's day numbers, or time since 1970; their size tells which."""
        plain = []
        for fields in groups:
            if spelling := _compact(fields):
                self._take_spelled(spelling, fields)
                among_dates = True
            else:
                plain.append(fields.rows[~self._blank[fields.rows]])
        if not len(rows := np.concatenate([np.zeros(0, int), *plain])):
            return
        spelled = pc.replace_substring(texts.take(rows), ",", ".")
        numbers = np.clip(spelled.cast(pa.float64()).to_numpy(), -1e300, 1e300)
        unset = numbers <= 0  # among dates, 0 and -1 say that there is none
        if unset.any() and (among_dates or _stand_for_dates(numbers[~unset])):
            self._blank[rows[unset]] = True
            rows, numbers, spelled = rows[~unset], numbers[~unset], spelled.filter(~unset)
            if not len(rows):
                return
        middle = float(np.median(numbers))
        if 20_000 < middle < 80_000 and (among_dates or numbers.min() > 10_000):
            kind, micros = "excel", np.round(np.clip(numbers, 0, 3e6) * (DAY / 1000)) * 1000 + EXCEL_EPOCH
            micros[(numbers < 10_000) | (numbers > 3e6)] = np.nan
        elif 1e8 <= middle < 1e19:
            kind, micros = "epoch", _since_1970(numbers)
        elif among_dates:
            return
        else:  # only their order counts
            self.kind = "numbers"
            self._set(rows, _in_order(numbers))
            return
        self._set(rows, np.where(np.isnan(micros), NONE, np.nan_to_num(micros).astype(np.int64)))
        if numbers.min() > 1e17 and all_match(spelled, r"^[1-8]?\d{18}$"):  # a float cannot hold nanoseconds
            micros, self._nanoseconds[rows] = np.divmod(spelled.cast(pa.int64()).to_numpy(), 1000)
            self._set(rows, micros)
        self.kind = self.kind if among_dates else kind
        if kind == "epoch":
            self._offsets[rows] = 0

    def _set(self, rows: np.ndarray, micros: np.ndarray) -> None:
        for target in (self._fixed, *self._by_order.values()):
            target[rows] = micros


def _plain_signs(texts: pa.Array) -> pa.Array:
    """Replace full-width and other special signs by plain ones. Older versions of Arrow get NFKC wrong."""
    special = pc.match_substring_regex(texts, r"[^\x00-\x7f\pL]|[ªº]").fill_null(False)
    plain = [unicodedata.normalize("NFKC", text) for text in texts.filter(special).to_pylist()]
    return pc.replace_with_mask(texts, special, pa.array(plain, TEXT)) if plain else texts


def _no_time(texts: pa.Array) -> np.ndarray:
    return pc.match_substring_regex(texts, _NO_TIME).fill_null(True).to_numpy(zero_copy_only=False)


def _stand_for_dates(numbers: np.ndarray) -> bool:
    """Return whether the numbers are Excel's days from 2000 to 2050, or the time since 1970 from 1998 on."""
    return bool(len(numbers) and (numbers.min() >= 9e8 or 36_526 <= numbers.min() <= numbers.max() < 54_789))


def _in_order(numbers: np.ndarray) -> np.ndarray:
    """Return integers in the order of the numbers. Unlike ranks, they can be compared with those of another column."""
    return np.abs(numbers).view(np.int64) * np.sign(numbers).astype(np.int64)


def _since_1970(numbers: np.ndarray) -> np.ndarray:
    """Return microseconds. Seconds, milliseconds and so on may be mixed only if each gives a date of this century."""

    def scaled(size: np.ndarray) -> np.ndarray:
        return np.round(numbers * np.select([size < 1e11, size < 1e14, size < 1e17], [1e6, 1e3, 1.0], 1e-3))

    micros = scaled(numbers)
    if not ((micros > 9e14) & (micros < 4.1e15)).all():
        micros = scaled(np.array(np.quantile(numbers, 0.95, method="higher")))
    return np.where(np.abs(micros) < 2e17, micros, np.nan)


def times_of_day(array: pa.Array) -> tuple[np.ndarray, np.ndarray]:
    """Return the microseconds since midnight, and marks for the blanks, which count as midnight.

    SAP's 93000 is 09:30:00, and Excel's 0.5 is noon.
    """
    if pa.types.is_duration(array.type):
        lengths = Dates(array)
        return np.where(lengths.blank, 0, lengths.under().view(np.int64)), lengths.blank
    texts = cleaned(array).dictionary_encode()
    unset = _no_time(texts.dictionary) & ~np.asarray(pc.starts_with(texts.dictionary, "0"))  # 000000 is midnight
    values = texts.dictionary.filter(~unset)
    codes = np.append(np.where(unset, -1, np.cumsum(~unset) - 1), -1)[codes_of(texts)]
    if all_match(values, r"^(0|0[.,]\d+|\d([.,]\d+)?[eE]-\d+)$"):
        shares = pc.replace_substring(values, ",", ".").cast(pa.float64()).to_numpy()
        micros = np.round(shares * (DAY / 1000)).astype(np.int64) * 1000
    else:
        if all_match(values, r"^\d{1,6}$"):
            width = 6 if pc.max(pc.binary_length(values)).as_py() > 4 else 4
            values = pc.utf8_rpad(pc.utf8_lpad(values, width, "0"), 6, "0")
            values = pc.replace_substring_regex(values, r"(..)(..)(..)", r"\1:\2:\3")
        values = pc.replace_substring_regex(values, CLOCK_RANGE, r"\1")
        values = pc.replace_substring(pc.replace_substring_regex(values, WORDED_CLOCK, r"\1:\2 \3\4"), ": ", ":00 ")
        if all_match(values, DOTTED_CLOCK):
            values = pc.replace_substring(values, ".", ":")
        dates = Dates(values)
        micros = dates.under().view(np.int64)
        if dates.kind != "clock":  # a time of day on a dummy date, as Excel and Access write it
            micros = np.where((micros == NONE) | (dates.kind != "dates"), NONE, micros % DAY)
    return np.append(micros, 0)[codes], codes < 0


class _Fields:
    """Texts of one shape, as a matrix of their bytes."""

    def __init__(self, shape: str, rows: np.ndarray, texts: pa.Array) -> None:
        self.shape, self.rows = shape, rows
        width = len(shape.encode())
        self._bytes = np.frombuffer(texts.buffers()[2], np.uint8, width * len(rows)).reshape(len(rows), width)

    def number(self, span: Span | None) -> np.ndarray:
        """Return the number that each text has in this span, or zeros for no span."""
        number = np.zeros(len(self.rows), np.int32)
        if span:
            first = len(self.shape[: span[0]].encode())
            for place in range(first, first + span[1] - span[0]):
                number *= 10
                number += self._bytes[:, place] - ord("0")
        return number


def _by_shape(texts: pa.Array) -> Iterator[_Fields]:
    """Group the texts that are not null by their shape, a batch at a time."""
    for first in range(0, len(texts), _BATCH_ROWS):
        batch = pa.concat_arrays([texts[first : first + _BATCH_ROWS]])
        valid, offsets, data = batch.buffers()
        zeroed = pa.py_buffer(bytes(data or b"").translate(_ZEROS))
        shapes = pa.Array.from_buffers(TEXT, len(batch), [valid, offsets, zeroed]).dictionary_encode()
        codes = codes_of(shapes)
        order, stops = np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes + 1, minlength=1))
        for shape, start, stop in zip(shapes.dictionary.to_pylist(), stops, stops[1:], strict=False):
            rows = order[start:stop]
            yield _Fields(shape, first + rows, batch if len(rows) == len(batch) else batch.take(rows))


def _compact(fields: _Fields) -> Spelling | None:
    """Find the spelling of dates in digits alone: 20240513, 13052024, 3052024 (its zero lost) or 130524."""
    shape = fields.shape

    def mostly(*ranges: tuple[Span, int, int]) -> bool:
        within = [(low <= (number := fields.number(span))) & (number <= high) for span, low, high in ranges]
        return bool(np.all(within, axis=0).mean() > 0.8)

    if shape == "0" * 6:
        parts = ((0, 2), (2, 4), (4, 6))
        fits = mostly((parts[1], 1, 12), (parts[0], 1, 31)) or mostly((parts[0], 1, 12), (parts[1], 1, 31))
        return Spelling(unordered=parts) if fits else None
    lost = shape == "0" * 7
    spelling = Spelling() if lost else spelling_of(shape)
    if spelling is None or not (lost or shape.startswith("0" * 8)):
        return None
    if not lost and mostly(((0, 4), 1900, 2200), ((4, 6), 1, 12)):
        return spelling
    parts = ((0, 2 - lost), (2 - lost, 4 - lost), (4 - lost, 8 - lost))
    fits = mostly((parts[0], 1, 31), (parts[1], 1, 31), (parts[2], 1950, 2050))
    return replace(spelling, unordered=parts) if fits else None


def _moments(fields: _Fields, spans: dict[str, Span], named_month: int | None, clock: np.ndarray) -> np.ndarray:
    year, day = fields.number(spans["year"]), fields.number(spans["day"])
    month = fields.number(spans.get("month")) + (named_month or 0)
    year_width, day_width = (spans[part][1] - spans[part][0] for part in ("year", "day"))
    if year_width == 2:
        year += np.where(year < 69, 2000, 1900)  # as POSIX has it
    months = (year - 1970) * 12 + month - 1
    known = np.arange(months.min(), months.max() + 2).astype("M8[M]").astype("M8[D]").view(np.int64)
    first, following = known[months - months.min()], known[months - months.min() + 1]
    valid = (year > 0) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= following - first) & (clock != NONE)
    return np.where(valid & (year_width > 1 and day_width <= 2), (first + day - 1) * DAY + clock, NONE)
