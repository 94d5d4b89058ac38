"""A cut's scores and pairs, for the panel and the step-through."""

from collections.abc import Iterator

from pim.explanation.evidence import Candidate, Pairs
from pim.explanation.naming import OPERATOR_NAMES, cut_score, names
from pim.model.tree import Operator
from pim.ui.widgets import markup

GREY = "#9aa6b8"
READINGS = {
    Operator.SEQUENCE: "1: always in this order, −1: always the other way round",
    Operator.CHOICE: "1: never together",
    Operator.PARALLEL: "1: each directly before the other equally often",
    Operator.LOOP: "1: as often there as back",
}


def candidates(cuts: list[Candidate]) -> str:
    is_overruled = len(cuts) > 1 and cuts[1].score > cuts[0].score
    ranks = [" (chosen)", " (higher score)" if is_overruled else " (runner-up)"] + [""] * len(cuts)
    full_bar = max(1, *(cut.score for cut in cuts))
    return markup.bars(
        markup.Bar(
            label=OPERATOR_NAMES[cut.operator] + rank,
            fraction=cut.score / full_bar,
            value=cut_score(cut.score),
            colour="" if cut is cuts[0] else GREY,
            note=f"{names(cut.left, 4)}  |  {names(cut.right, 4)}",
        )
        for cut, rank in zip(cuts, ranks, strict=False)
    )


def heat_map(pairs: Pairs) -> Iterator[str]:
    filtered = " after the filter" if pairs.is_filtered else ""
    yield markup.heading(f"{OPERATOR_NAMES[pairs.operator]} score of each pair{filtered}")
    yield markup.text(READINGS[pairs.operator], "note")
    yield markup.heat_map(pairs.left, pairs.right, pairs.scores)
