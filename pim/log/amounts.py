"""Amounts as people write them, such as 1.234,50, 1,234.50 and $80.00."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

TEXT_SHARE = 0.2  # of the distinct values in a column of amounts, such as "n/a" and "open"
EITHER_WAY = r"(^|[^\d.,])[1-9]\d{0,2}[.,]\d{3}($|[^\d.,])"  # 1.200 may be 1200 or 1.2

_UNIT = (
    r"(?:[A-Z]{0,2}\p{Sc}|%|EUR|USD|GBP|CHF|JPY|CNY|INR|BRL|CAD|AUD|NZD|MXN|ZAR|SEK|NOK|DKK|PLN|CZK|HUF|RON|TRY|RUB"
    r"|[Ee]uros?|[Kk]r\.?|Fr\.?|Rs\.?|zł|Kč|Ft|TL|руб\.?|円|元|원)"
)
_TIDYING = (
    ("−", "-"),
    (r"^\((.*)\)$", r"-\1"),  # as accountants write a negative amount
    (rf"^([+-]?) ?{_UNIT} ?| ?{_UNIT}$", r"\1"),
    (r"[.,][-–]{1,2}$", ""),  # as in 80,-
    (r"^([\d.,' ]+)-$", r"-\1"),  # as SAP writes a negative amount
    (r"(\d)[ '’](\d{3})(?:[ '’](\d{3}))?", r"\1\2\3"),
)


def numbers(values: pd.Index, decimal_comma: bool | None = None) -> np.ndarray:
    """Return the number that each value spells, or NaN.

    `decimal_comma` matters only for values such as 1.200, which can be read both ways. If it is None, the other
    values decide.
    """
    texts = _tidied(values)
    with_point, with_comma = _read(texts, ".", ","), _read(texts, ",", ".")
    if decimal_comma is None:
        decimal_comma = has_decimal_comma(values)
    usual, other = (with_comma, with_point) if decimal_comma else (with_point, with_comma)
    return np.where(np.isnan(usual), other, usual)


def has_decimal_comma(values: pd.Index, by_habit: bool = False) -> bool:
    """Return whether a column's decimal mark is the comma. `by_habit` is the answer if its values do not show it."""
    texts = _tidied(values)
    with_point, with_comma = (~np.isnan(_read(texts, *marks)) for marks in (".,", ",."))
    if lead := int(with_comma.sum() - with_point.sum()):
        return lead > 0
    # A program that pads decimals with zeros does so for all values. So 1.200 beside 80 has a thousands mark.
    if pc.match_substring_regex(texts, r"^-?\d+$").true_count:
        for mark in ".,":
            if pc.match_substring_regex(texts, rf"[{mark}]\d\d0$").true_count:
                return mark == "."
    return by_habit


def are_amounts(found: np.ndarray) -> bool:
    """Return whether a column holds amounts, given the `numbers` of its distinct values."""
    texts = int(np.isnan(found).sum())
    return len(found) - texts > 1 and texts <= max(1, TEXT_SHARE * len(found))


def _tidied(values: pd.Index) -> pa.Array:
    texts = pc.utf8_trim_whitespace(pa.table({"text": values.astype("str")})["text"].cast(pa.large_string()))
    if pc.match_substring_regex(texts, r"[^\d.,]").combine_chunks().true_count:
        for pattern, replacement in _TIDYING:
            texts = pc.replace_substring_regex(texts, pattern, replacement)
    return texts.combine_chunks()


def _read(texts: pa.Array, decimal: str, thousands: str) -> np.ndarray:
    grouped = rf"[1-9]\d{{0,2}}([{thousands}]\d{{2,3}})*[{thousands}]\d{{3}}"  # India has groups of two digits
    pattern = rf"^[+-]?(({grouped}|\d+)([{decimal}]\d*)?|[{decimal}]\d+)([eE][+-]?\d{{1,2}})?$"
    fitting = pc.if_else(pc.match_substring_regex(texts, pattern), texts, None)
    plain = pc.replace_substring(pc.replace_substring(fitting, thousands, ""), decimal, ".")
    return np.asarray(plain.cast(pa.float64()))
