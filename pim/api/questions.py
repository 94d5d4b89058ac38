"""Questions about cases that a DataFrame answers: does a rule hold, and how do two groups differ?"""

from collections.abc import Iterable, Sequence
from typing import Literal

import numpy as np
import pandas as pd

from pim.api.logs import marked
from pim.api.verbs import align, discover
from pim.base.errors import InputError
from pim.explanation.cohorts.comparison import Comparison
from pim.explanation.cohorts.groups import FIRST, NEITHER, SECOND, of_cases
from pim.explanation.rules import Rule, check_activities, check_rule, parse_limit
from pim.export.cohorts import difference_table
from pim.log.event_log import EventLog
from pim.model.tree import ProcessTree


def rule(
    log: EventLog,
    first: str,
    then: str,
    within: str | None = None,
    resource: Literal["any", "same", "other"] = "any",
    last: Sequence[str] = (),
) -> pd.DataFrame:
    """Judge each case that has `first` on whether `then` follows: `within` a time such as "90m", or by a `resource`.

    An activity's first event counts, unless it is named in `last`.

    >>> pim.rule(log, "order", "pack", within="1h")["outcome"].value_counts().to_dict()
    {'met': 9, 'never': 1}
    """
    if resource not in ("any", "same", "other"):
        raise InputError(f'The resource of a rule is "any", "same" or "other", not {resource!r}.')
    asked = Rule(first, then, None if within is None else parse_limit(str(within)), resource, tuple(last))
    check_activities(asked, log)
    return check_rule(log, asked).table()


def cohorts(
    log: EventLog, case_ids: Iterable[object], against: Iterable[object] | None = None, tree: ProcessTree | None = None
) -> pd.DataFrame:
    """Return the differences beyond chance between these cases and those `against` them, by default all others.

    Both groups are aligned with `tree`, or else with the model that `discover` gives for them.

    >>> events = pim.read_log(pim.sample()).to_pandas()
    >>> vendor_e = events.loc[events["Vendor"] == "Vendor E", "case:concept:name"]
    >>> pim.cohorts(pim.read_log(events), vendor_e)["difference"][0]
    'Pay invoice came before Receive goods'
    """
    in_first = marked(log, case_ids)
    in_second = ~in_first if against is None else marked(log, against)
    if (in_first & in_second).any():
        raise InputError("A case cannot be in both groups.")
    groups = of_cases(log, ("A", "B"), np.select([in_first, in_second], [FIRST, SECOND], NEITHER)).without_others()
    return difference_table(Comparison(groups, align(groups.log, tree or discover(groups.log))._result))
