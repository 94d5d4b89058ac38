"""Cells of any type as the text of ids and names."""

import re
import unicodedata

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

TEXT = pa.large_string()
# What database tools show for a missing value. Without brackets, such a word could be a name.
BRACKETED_NULL = (
    r"[(\[<{] ?(null|none|nil|nan|nat|n/?a|blank|empty|missing|undefined|not set|no value|leer|vide) ?[)\]>}]"
)

_INVISIBLE = re.compile("[\x00\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
_OTHER_WIDTHS = re.compile("[０-９Ａ-Ｚａ-ｚ\uff66-\uff9f\ufb00-\ufb06]+|(?<=\\d)[．，](?=\\d)")  # and ligatures
_LINE_BREAK = re.compile(r"[^\S\r\n]*[\r\n]\s*")
_SPACES = re.compile(r"[^\S\n]+")
_UNTIDY = r"[^ -~]|^ | $|  "


def clean(text: str) -> str:
    """Give texts that look alike one spelling: composed letters, single spaces, nothing invisible."""
    visible = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    visible = _OTHER_WIDTHS.sub(lambda found: unicodedata.normalize("NFKC", found[0]), visible)
    return _SPACES.sub(" ", _LINE_BREAK.sub("\n", visible.strip()))


def cleaned(array: pa.Array | pa.ChunkedArray) -> pa.Array:
    """Apply `clean` to a column of any type. A blank cell becomes null."""
    array = whole(array)
    if pa.types.is_dictionary(array.type):
        return cleaned(array.dictionary).take(array.indices)
    texts = as_text(array)
    data = np.frombuffer(texts.buffers()[2] or b"", np.uint8)
    plain = data.min(initial=127) > ord(" ") and data.max(initial=0) <= ord("~")  # far quicker to see than by pattern
    if not plain and (untidy := pc.match_substring_regex(texts, _UNTIDY).fill_null(False)).true_count:
        distinct = texts.filter(untidy).dictionary_encode()
        tidy = pa.array([clean(text) for text in distinct.dictionary.to_pylist()], TEXT)
        texts = pc.replace_with_mask(texts, untidy, tidy.take(distinct.indices))
    blank = pc.equal(pc.binary_length(texts), 0)
    return blanked(texts, blank) if blank.true_count else texts


def blanked(texts: pa.Array, marks: pa.Array | np.ndarray) -> pa.Array:
    """Make the marked cells null. A slice is copied first, as older versions of Arrow garble its text."""
    return pc.if_else(marks, None, pa.concat_arrays([texts]) if texts.offset else texts)


def whole(array: pa.Array | pa.ChunkedArray) -> pa.Array:
    """Return the cells in one piece, and of a type that all of Arrow's functions take."""
    if (plain := _without_views(array.type)) != array.type:
        array = array.cast(plain)
    if not isinstance(array, pa.ChunkedArray):
        return array
    if pa.types.is_string(array.type):  # its chunks together may outgrow 32-bit offsets
        array = array.cast(TEXT)
    return array.chunk(0) if array.num_chunks == 1 else array.combine_chunks()


def _without_views(kind: pa.DataType) -> pa.DataType:
    if pa.types.is_dictionary(kind):  # Polars numbers its categories without a sign
        index = pa.int32() if pa.types.is_unsigned_integer(kind.index_type) else kind.index_type
        return pa.dictionary(index, _without_views(kind.value_type), kind.ordered)
    if is_list(kind) and (item := _without_views(kind.value_type)) != kind.value_type:
        return pa.large_list(item)
    return TEXT if pa.types.is_string_view(kind) else pa.large_binary() if pa.types.is_binary_view(kind) else kind


def is_list(kind: pa.DataType) -> bool:
    return bool(pa.types.is_list(kind) or pa.types.is_large_list(kind))


def as_text(array: pa.Array) -> pa.Array:
    """Whole numbers lose their ".0": pandas and spreadsheets hold ids as floats."""
    kind = array.type
    if pa.types.is_floating(kind):
        numbers = array.cast(pa.float64()).to_numpy(zero_copy_only=False)
        integral = (np.abs(numbers) < 2.0**63) & (numbers == np.trunc(numbers))
        integers = pa.array(np.where(integral, numbers, 0).astype(np.int64)).cast(TEXT)
        return pc.if_else(np.isnan(numbers), None, pc.if_else(integral, integers, array.cast(TEXT)))
    if pa.types.is_timestamp(kind):
        utc = array.cast(pa.timestamp(kind.unit)).cast(TEXT)
        short = pc.replace_substring(pc.replace_substring_regex(utc, r"\.0+$|(\.\d*[1-9])0+$", r"\1"), " ", "T")
        return pc.binary_join_element_wise(short, pa.scalar("+00:00" if kind.tz else "", TEXT), pa.scalar("", TEXT))
    try:
        return array.cast(TEXT)
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):  # lists, records, or bytes that are not text
        return pa.array([_spelled(value) for value in array.to_pylist()], TEXT)


def _spelled(value: object) -> str | None:
    if isinstance(value, bytes):
        return value.decode("utf-8", "backslashreplace")
    return None if value is None else str(value)
