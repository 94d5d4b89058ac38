"""Shows a study's results."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pim.base.wording import counted, listed, score
from pim.study.archive import archive
from pim.study.charts import favourites_chart, sliders_chart
from pim.study.heat_maps import heat_map
from pim.study.participant import PENS, Participant
from pim.study.rank_tests import describe, sign_tests
from pim.study.results import LogResults, log_results
from pim.study.storage import Study
from pim.study.texts import Question
from pim.ui.pages.study.exhibits import pick_log, show_whole
from pim.ui.widgets.markdown import literal


def show(study: Study) -> None:
    wording = study.wording
    with st.container(horizontal=True, vertical_alignment="center"):
        index = pick_log(study)
        background = st.selectbox(
            "Background",
            wording.backgrounds,
            None,
            placeholder="All backgrounds",
            label_visibility="collapsed",
            width=220,
        )
        only_finished = st.toggle("Only participants who finished", width="stretch")

        def people() -> list[Participant]:
            counting = (person for person in study.participants() if person.finished or not only_finished)
            return [person for person in counting if background in (None, person.background)]

        st.button("Refresh", icon=":material/refresh:")
        st.download_button(
            "Tables and pictures",
            lambda: archive(study, people()),
            f"{study.folder.name}-results.zip",
            "application/zip",
            icon=":material/download:",
        )
    results = log_results(study, people())[index]
    _ranks(results, wording.backgrounds)
    _heat_maps(results)
    _reasons(results)
    if results.log.sliders:
        _sliders(results)
    for number, question in enumerate(wording.questions):
        _replies(question, [(person, person.reply(number)) for person in results.participants if person.reply(number)])


def _table(rows: Iterable[Sequence[object]], columns: Sequence[str]) -> None:
    """Show a table with its cells escaped, as Streamlit reads them as Markdown."""
    cells = [[literal(cell) for cell in row] for row in rows]
    st.table(pd.DataFrame(cells, columns=[literal(name) for name in columns]), border="horizontal", hide_index=True)


def _ranks(results: LogResults, backgrounds: Sequence[str]) -> None:
    if not results.rankings:
        st.info("Nobody has ranked these models yet.")
        return
    st.subheader(literal(results.verdict), anchor=False)
    chart, figures = st.columns(2, gap="large")
    with chart:
        st.vega_lite_chart(spec=favourites_chart(results), width="stretch")
    with figures, st.container(key="ranks"):
        means = [f"{mean:.2f}" for mean in results.mean_ranks]
        _table(zip(results.names, results.favourites, means, strict=True), ["Model", "Ranked first", "Mean rank"])
        test = f" {describe(results.friedman)}." if results.friedman else ""
        st.caption(literal(f"{counted(len(results.rankings), 'ranking')}; rank 1 is the best.{test}"))
    groups, pairs = st.columns(2, gap="large")
    with groups, st.container(key="backgrounds"):
        st.markdown("**Mean rank by background**, with first places")
        rows = [
            (name, len(group.rankings), *map("{:.2f} ({})".format, group.mean_ranks, group.favourites))
            for name, group in results.by_background(backgrounds).items()
            if group.rankings
        ]
        _table(rows, ["Background", "Rankings", *results.names])
    with pairs:
        st.markdown("**Pair by pair**, sign tests with Holm's correction")
        names = results.names
        rows = [
            (f"{names[first]} against {names[second]}", f"{wins} to {losses}", f"{p:.3f}" if p >= 0.001 else "< 0.001")
            for first, second, wins, losses, p in sign_tests(results.rankings)
        ]
        _table(rows, ["Pair", "Preferred", "p"])


def _heat_maps(results: LogResults) -> None:
    st.subheader("Heat maps", anchor=False)
    with st.container(horizontal=True, vertical_alignment="center"):
        model = st.segmented_control(
            "Model",
            range(len(results.names)),
            default=0,
            required=True,
            format_func=lambda model: literal(results.names[model]),
            key=f"heat_model_{results.index}",
            label_visibility="collapsed",
        )
        st.caption(f"Seen by {counted(results.viewers(model), 'participant')}. Numbers count those who marked a part.")
    for pen in PENS:
        status = f"{results.names[model]}: {counted(results.marks(model, pen).total(), f'{pen} mark')}"
        show_whole(heat_map(results, model, pen), f"heat_{pen}", f"{results.index} {model}", status)


def _reasons(results: LogResults) -> None:
    written = [person for person in results.participants if person.reason(results.index)]
    if written:
        st.subheader("Reasons", anchor=False)
    for person, cell in zip(written, _cells(), strict=False):
        ranks = person.ranks(results.index)
        order = sorted(range(len(ranks)), key=ranks.__getitem__) if ranks else person.orders[results.index]
        models = [f"{results.names[model]} ({person.letter(results.index, model)})" for model in order]
        ranking = " › ".join(models) if ranks else f"did not rank {listed(models)}"
        _quote(cell, person, person.reason(results.index), ranking)


def _cells() -> Iterator[DeltaGenerator]:
    """Yield columns two to a row, which keeps lines short enough to read."""
    while True:
        yield from st.columns(2, gap="large")


def _quote(cell: DeltaGenerator, person: Participant, text: str, *remarks: str) -> None:
    with cell.container(gap=None):
        st.caption(literal(" · ".join(filter(None, [f"Participant {person.number}", person.background, *remarks]))))
        st.text(text)


def _sliders(results: LogResults) -> None:
    if not any(person.path(results.index) for person in results.participants):
        return
    st.subheader("Slider task", anchor=False)
    chart, figures = st.columns(2, gap="large")
    with chart:
        st.vega_lite_chart(spec=sliders_chart(results), width="stretch")
        st.caption("Lines are paths from a random start. Discs count those who settled there.")
    with figures, st.container(key="choices"):
        rows = [
            (count, f"{stop.percentile:g}", stop.top_k, stop.size, score(stop.fitness), score(stop.precision))
            for stop, count in results.choices.most_common()
        ]
        _table(rows, ["Chosen by", "Percentile", "Top k", "Size", "Fitness", "Precision"])


def _replies(question: Question, replies: Sequence[tuple[Participant, str]]) -> None:
    if not replies:
        return
    st.subheader(literal(question.text), anchor=False)
    if question.choices:
        counts = Counter(reply for _, reply in replies)
        with st.container(width=560):
            _table([(choice, counts[choice]) for choice in question.choices], ["Answer", "Participants"])
    else:
        for (person, reply), cell in zip(replies, _cells(), strict=False):
            _quote(cell, person, reply)
