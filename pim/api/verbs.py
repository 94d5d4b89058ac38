"""The public verbs: read a log, discover a model, align the two, and draw the result.

In the examples, `log` has nine cases of order, pack, ship, and one of order, ship. `read_log` shows how to make one.
"""

import warnings
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import pandas as pd

from pim import refinement
from pim.api.results import Conformance, OwnModel, Picture
from pim.base import limits
from pim.base.errors import InputError
from pim.conformance import result as conformance
from pim.discovery import miner
from pim.discovery.many_activities import check_activities
from pim.drawing import picture
from pim.log.event_log import EventLog
from pim.log.reading.large.spark import is_spark_frame, read_spark_frame
from pim.log.reading.options import Names, ReadOptions
from pim.log.reading.reader import read
from pim.log.samples import SAMPLES
from pim.model import pm4py_trees
from pim.model.files import open_model
from pim.model.tree import ProcessTree, check_depth
from pim.refinement.family import Family
from pim.refinement.must_fit import most_frequent_traces

_FAMILIES: WeakKeyDictionary[EventLog, dict[float, Family]] = WeakKeyDictionary()  # by the share that must fit


def read_log(
    path_or_dataframe: Any,
    case: Names = None,
    activity: Names = None,
    timestamp: Names = None,
    lifecycle: str = "auto",
    *,
    order: Names = None,
    **options: Any,
) -> EventLog:
    """Read a file, a `.parquet` folder, a table of pandas, Polars, Arrow or Spark, or a log of pm4py.

    Columns that are not named are guessed. `lifecycle` is "auto", "merge", "ignore" or "split". `order` names the
    column that breaks ties in time. The other `options` are the reading flags of the command line, such as
    `encoding="cp1250"` or `date_order="day-first"`. The log's `notes` say what the reader decided.

    Raises InputError if the log cannot be read, or could mean two things.

    >>> steps = ["order", "pack", "ship"]
    >>> events = pandas.DataFrame({"Order": 4711, "Step": steps, "Done": pandas.date_range("2024-05-13", periods=3)})
    >>> pim.discover(pim.read_log(events, case="Order", activity="Step", timestamp="Done")).activities == set(steps)
    True
    """
    reading = ReadOptions(
        case=case, activity=activity, timestamp=timestamp, lifecycle=lifecycle, order=order, **options
    )
    if is_spark_frame(path_or_dataframe):
        return read_spark_frame(path_or_dataframe, reading)
    return read(Path(path_or_dataframe) if isinstance(path_or_dataframe, PathLike) else path_or_dataframe, reading)


def sample(name: str = "purchase-to-pay") -> pd.DataFrame:
    """Return the events of a sample: the simulated "purchase-to-pay" or "help-desk", or the "running-example".

    >>> pim.read_log(pim.sample("running-example")).to_pandas()["case:concept:name"].nunique()
    16
    """
    if name not in SAMPLES:
        raise InputError(f"There is no sample {name!r}; choose one of {', '.join(SAMPLES)}.")
    return SAMPLES[name].frame()


def read_model(path: str | PathLike[str], pool: str | None = None) -> OwnModel:
    """Read a BPMN, PNML or PTML file, for `align` and `draw`. By default, the pool that suits the log best counts.

    >>> pm4py.write_bpmn(pm4py.convert_to_bpmn(pim.to_pm4py(pim.discover(log))), "orders.bpmn", auto_layout=False)
    >>> pim.align(log, pim.read_model("orders.bpmn")).fitting_cases
    9
    """
    return OwnModel(open_model(path), pool)


def discover(
    log: EventLog,
    percentile: float = 99.5,
    top_k: int | None = None,
    refine: bool | None = None,
    must_fit: float | None = None,
) -> ProcessTree:
    """Mine a sound, block-structured model. A lower `percentile` or `top_k` gives a simpler one.

    The model is PIM's own, unless that makes a false statement about the log. Then it is the refined one, which makes
    none. `refine=False` always gives PIM as published, and `refine=True` always the refined model. Refinement searches
    for some seconds, once for each log. `must_fit` refines too, and guarantees that the most frequent variants, up to
    this percentage of the cases, fit. It wins over `top_k`.

    >>> print(pim.discover(log))
    ->( 'order', 'pack', 'ship' )
    >>> print(pim.discover(log, must_fit=100))
    ->( 'order', X( 'pack', tau ), 'ship' )
    """
    _expect(log, EventLog, "pim.read_log")
    miner.check_sliders(percentile, top_k)
    if warning := check_activities(log, top_k, "top_k", "read_log's activity"):
        warnings.warn(warning, stacklevel=2)
    search = partial(_family, log, 0 if must_fit is None else must_fit)
    if refine or must_fit is not None:
        return search().at(percentile, top_k)
    plain = miner.discover(log.variants, percentile, top_k).tree
    return refinement.choose_model(log.variants, plain, percentile, top_k, refine, search).tree


def _family(log: EventLog, must_fit: float) -> Family:
    """Search once, and keep the result for as long as the log is in use."""
    required, known = most_frequent_traces(log.variants, must_fit), _FAMILIES.setdefault(log, {})
    if must_fit not in known:
        known[must_fit] = refinement.search_family(log.variants, required=required)
    return known[must_fit]


def align(log: EventLog, tree: ProcessTree | OwnModel, approximate: bool = False) -> Conformance:
    """Align every case with the model: optimally, or with `approximate` in linear time.

    >>> result = pim.align(log, pim.discover(log))
    >>> result.cost, result.fitting_cases, round(result.fitness, 2)
    (1, 9, 0.98)
    >>> [(path.source, path.target, path.cases) for path in result.deviations]
    [('order', 'ship', 1)]
    """
    _expect(log, EventLog, "pim.read_log")
    if isinstance(tree, OwnModel):
        model, notes, _ = tree._file.for_log(log.variants.activities, tree._pool)
        return Conformance(log, conformance.align(log.variants, model, approximate), notes)
    _expect(tree, ProcessTree, "pim.discover or pim.from_pm4py")
    return Conformance(log, conformance.align(log.variants, tree, approximate))


def draw(tree: ProcessTree | OwnModel, result: Conformance | None = None) -> str:
    """Return the model in BPMN as SVG text, with the counts and the most frequent deviations of `result`.

    A notebook shows that text as the picture.

    >>> tree = pim.discover(log)
    >>> 'data-label="pack"' in pim.draw(tree, pim.align(log, tree))
    True
    """
    if result is not None:
        _expect(result, Conformance, "pim.align")
    aligned = result._result if result else None
    if isinstance(tree, OwnModel):
        return Picture(picture.draw(aligned.model if aligned else tree._alone(), aligned))
    _expect(tree, ProcessTree, "pim.discover or pim.from_pm4py")
    return Picture(picture.draw(tree, aligned))


def to_pm4py(tree: ProcessTree) -> Any:
    """Return the same tree as a `pm4py.ProcessTree`.

    >>> [child.label for child in pim.to_pm4py(pim.discover(log)).children]
    ['order', 'pack', 'ship']
    """
    _expect(tree, ProcessTree, "pim.discover")
    return pm4py_trees.to_pm4py(tree)


def from_pm4py(tree: Any) -> ProcessTree:
    """Return a `pm4py.ProcessTree` as one of ours, in normal form.

    >>> print(pim.from_pm4py(pm4py.parse_process_tree("->('order', ->('pack', 'ship'))")))
    ->( 'order', 'pack', 'ship' )
    """
    return pm4py_trees.from_pm4py(tree)


def _expect(value: object, kind: type, origin: str) -> None:
    if not isinstance(value, kind):
        given = f"{type(value).__module__.partition('.')[0]}.{type(value).__name__}".removeprefix("builtins.")
        raise TypeError(f"Expected a pim.{kind.__name__}, as {origin} returns it, not a {given}.")
    if isinstance(value, ProcessTree):
        check_depth(value.depth)
        limits.check(len(value.activities), limits.ACTIVITIES, "The model", "tasks")
