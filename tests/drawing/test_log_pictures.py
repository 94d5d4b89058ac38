"""The pictures of the log itself: the directly-follows graph and the variants' chevrons."""

import random
from collections import Counter
from itertools import combinations, pairwise
from xml.etree import ElementTree

import pytest

from pim.discovery.filtering import filter_relations
from pim.discovery.relations import count_relations
from pim.discovery.sublog import Sublog
from pim.drawing.chevrons import MOST_CHEVRONS, activity_colours, short_codes, trace_picture
from pim.drawing.follows_graph import draw_follows, follows_graph
from tests.drawing.pictures import Picture
from tests.examples import L0, log_of, noisy_log


def graph_of(log, percentile, most_nodes=40, most_edges=200):
    sublog = Sublog.of(log.variants, None)
    counts = count_relations(sublog)
    return follows_graph(sublog.activities, counts, filter_relations(counts, percentile), most_nodes, most_edges)


def named_edges(graph):
    names = {node.id: node.label or node.id for node in graph.nodes}
    return {(names[edge.source], names[edge.target]): edge for edge in graph.edges}


def test_the_graph_has_every_pair_of_neighbours_with_its_count():
    expected = Counter(pair for trace in Counter(L0).elements() for pair in pairwise(["start", *trace, "end"]))
    graph = graph_of(log_of(L0), 100)
    assert {pair: edge.occurrences for pair, edge in named_edges(graph).items()} == expected
    assert (graph.removed_count, graph.caption) == (0, "")


def test_what_the_filter_removes_is_marked():
    graph = graph_of(log_of({"abc": 100, "axc": 1}), 95)
    assert {pair for pair, edge in named_edges(graph).items() if edge.removed} == {("a", "x"), ("x", "c")}
    marked = Picture(draw_follows(graph)).of_class("removed").values()
    assert sorted(element.get("data-label", "edge") for element in marked) == ["edge", "edge", "x"]


@pytest.mark.parametrize("seed", range(6))
def test_a_large_graph_is_cut_down_says_so_and_has_no_overlapping_nodes(seed):
    graph = graph_of(noisy_log(random.Random(seed), 25), 95, most_nodes=12, most_edges=30)
    assert len(graph.frequencies) == 12 and len(graph.edges) <= 30 and "12 of" in graph.caption
    outlines = Picture(draw_follows(graph, vertical=seed % 2)).outlines().values()
    for (ax, ay, arx, ary, _), (bx, by, brx, bry, _) in combinations(outlines, 2):
        assert abs(ax - bx) > arx + brx or abs(ay - by) > ary + bry


def test_repeats_share_a_chevron_and_names_stay_text():
    trace = ("<b>&", "b", "b", "b", "<b>&")
    row = ElementTree.fromstring(trace_picture(trace, activity_colours(log_of([trace]).variants)))
    assert [[text.text for text in chevron.iter("text")] for chevron in row] == [["<b>&"], ["b", "×3"], ["<b>&"]]
    fills = [path.get("fill") for path in row.iter("path")]
    assert fills[0] == fills[2] != fills[1]


def test_a_very_long_trace_says_how_much_is_left_out():
    row = ElementTree.fromstring(trace_picture("ab" * MOST_CHEVRONS, {"a": "#fff", "b": "#eee"}))
    assert (len(row), row[-1].text) == (MOST_CHEVRONS + 1, f"and {MOST_CHEVRONS} more")


def test_many_activities_get_distinct_colours_and_codes():
    names = ["Send fine", "Send form", "?", "!", *(f"step {number}" for number in range(100))]
    assert len(set(activity_colours(log_of([tuple(names)]).variants).values())) == len(names)
    codes = short_codes(names)
    assert len(set(codes.values())) == len(names) and (codes["Send fine"], codes["Send form"]) == ("SF", "SF2")
