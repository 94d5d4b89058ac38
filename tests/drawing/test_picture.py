import math
import random
from itertools import combinations

import pytest

from pim.base.errors import InputError
from pim.conformance.result import align
from pim.conformance.selection import select_detours
from pim.discovery.miner import discover
from pim.drawing.marks import Arc, LegendEntry, Mark, scale_colour
from pim.drawing.picture import draw
from pim.export.subject import Subject
from pim.log.reading.reader import read
from pim.log.splitting import split_activities
from pim.model.graph import activity_id
from tests.drawing.pictures import Picture, assert_tidy, dead_ends, lanes, overlap, part
from tests.examples import L0, data_file, log_of, noisy, random_run, random_tree, tree_of


def aligned(tree, traces):
    return tree_of(tree), align(log_of(traces).variants, tree_of(tree))


def blue_corners(picture):
    """Without the base of the arrowhead, which grows with the line's width."""
    return {id: course[:-2] + course[-1:] for id, course in picture.courses("flow").items()}


@pytest.mark.parametrize("seed", range(40))
def test_deviations_avoid_all_nodes_and_never_move_the_model(seed):
    rng = random.Random(seed)
    names = [f"step {number}" + " and more" * rng.choice([0, 0, 3]) for number in range(rng.randint(1, 14))]
    tree = random_tree(rng, names)
    others = [f"other {number}" for number in range(rng.choice([0, 2, 30]))]
    traces = [noisy(rng, random_run(rng, tree), names + others, edits=3) for _ in range(40)]
    result, row_width = align(log_of([*traces, tuple(names)]).variants, tree), rng.choice([None, 600, math.inf])
    bare = Picture(draw(tree, result, paths=0, row_width=row_width))
    for paths in (3, None):
        picture = Picture(draw(tree, result, paths=paths, row_width=row_width))
        assert_tidy(picture)
        assert bare.outlines().items() <= picture.outlines().items()
        assert blue_corners(picture) == blue_corners(bare)
        shown = select_detours(result, paths).paths
        assert set(picture.of_class("deviation")) == {path.id for path in shown}
        assert not dead_ends(picture)
    for fold in list(result.detours.folds)[:1]:
        picture = Picture(draw(tree, result, paths=select_detours(result, None, unfolded=fold), row_width=row_width))
        assert_tidy(picture)
        assert picture[fold] is None and not dead_ends(picture)


@pytest.mark.parametrize("name", ["sepsis", "bpic13_cp", "bpic15_1f"])
def test_on_real_logs_the_first_paths_have_lanes_and_counts_of_their_own(name):
    variants = read(data_file(f"logs/{name}.xes.gz")).variants
    tree = discover(variants, top_k=20).tree
    picture = Picture(draw(tree, align(variants, tree)))
    assert_tidy(picture)
    blue = set().union(*map(lanes, picture.courses("flow").values()))
    yellow = [lanes(course) for course in picture.courses("deviation").values()]
    assert yellow and all(a.isdisjoint(b) for a, b in combinations([blue, *yellow], 2))
    assert not any(overlap(a, b) for a, b in combinations(picture.badges(), 2))


def test_the_running_example_shows_its_counts_and_one_detour():
    picture = Picture(draw(*aligned("→(a,×(→(↺(∧(b,c),d),×(e,f)),g))", L0)))
    assert sorted(task.get("data-label") for task in picture.of_class("task").values()) == list("abcdefg")
    first = picture[f"flow_start__{activity_id('a')}"]
    assert part(first, "count").text == "16"
    paths = picture.of_class("deviation").values()
    sentence = "g was done again after c; c came out of turn, after g"
    assert len(paths) == 2 and len({path.get("data-detours") for path in paths}) == 1
    assert {path.find("{*}title").text for path in paths} == {f"{sentence}\n1 case (6.2%)"}
    for path in paths:
        assert path.get("data-cases") == part(path, "count").text == "1"
        assert part(path, "line").get("stroke-dasharray") and not part(first, "line").get("stroke-dasharray")
        assert float(part(path, "line").get("stroke-width")) < float(part(first, "line").get("stroke-width"))


def test_an_outside_activity_stands_near_where_it_is_used():
    outlines = Picture(draw(*aligned("→(a,b,c,d,e,f,g)", ["abcdefxg"]), row_width=math.inf)).outlines()
    e, x, end = (outlines[id] for id in (activity_id("e"), activity_id("x"), "end"))
    assert e[0] < x[0] < end[0] and abs(x[1] - e[1]) < 100


def test_a_box_shows_its_count_and_its_tooltip_what_is_not_drawn():
    tree, result = aligned("→(a,b,c)", {"abc": 20, "axbc": 7, "ac": 3})
    picture = Picture(draw(tree, result, paths=2))
    texts = {name: [t.text for t in picture[activity_id(name)].findall("{*}text")[1:]] for name in "abcx"}
    assert texts == {"a": ["30"], "b": ["27"], "c": ["30"], "x": ["7"]}
    assert "On paths that are not drawn: 3 out" in picture[activity_id("a")].find("{*}title").text


def test_blue_and_yellow_share_a_scale_on_which_weight_shows():
    picture = Picture(draw(*aligned("→(a,b,c)", {"abc": 103_023, "ac": 47_000, "abbc": 347})))
    widths = {
        path.get("data-cases"): part(path, "line").get("stroke-width")
        for path in picture.of_class("deviation").values()
    }
    assert float(widths["47000"]) >= 3 * float(widths["347"])
    picture = Picture(draw(*aligned("→(a,b,c)", {"abc": 5, "ac": 5})))
    a, b, c = map(activity_id, "abc")
    blue, yellow = (part(picture[id], "line").get("stroke-width") for id in (f"flow_{a}__{b}", f"deviation_{a}__{c}"))
    assert blue == yellow


def test_branches_change_places_to_spare_a_path_a_crossing():
    def levels(traces):
        outlines = Picture(draw(*aligned("→(a,×(b,c,d),e)", traces), row_width=math.inf)).outlines()
        return "".join(sorted("bcd", key=lambda name: outlines[activity_id(name)][1]))

    assert levels(["abe"]) == "bcd"
    assert levels(["abde"]) in ("bdc", "cbd", "cdb", "dbc")


def test_a_skipped_parallel_branch_is_a_straight_line_from_split_to_join():
    picture = Picture(draw(*aligned("→(a,∧(→(b,c,d),e,f),g)", ["abcdeg"])))
    (course,) = picture.courses("deviation").values()
    assert len({y for _, y in course}) == 1


def test_the_legend_explains_what_is_shown_and_can_be_left_out():
    tree, result = aligned("→(a,×(b,c))", ["axb", "ac", "b", "ab"])
    legend = Picture(draw(tree, result, paths=2, legend_entries=[LegendEntry("<slow>", "#ff0000")])).of_class("legend")
    assert list(legend[None].itertext()) == [
        "Model, times taken",
        "Deviation, cases (1 of 2 detours)",
        "Not in the model",
        "One branch",
        "<slow>",
    ]
    assert not Picture(draw(tree, result, legend=False)).of_class("legend")


def test_a_flow_that_no_case_takes_is_pale_and_has_no_count():
    picture = Picture(draw(*aligned("→(a,b)", ["axb"])))
    taken, untaken = picture[f"flow_start__{activity_id('a')}"], picture[f"flow_{activity_id('a')}__{activity_id('b')}"]
    assert part(untaken, "count") is None and untaken.get("stroke") != taken.get("stroke")
    assert "Never taken" in picture.of_class("legend")[None].itertext()


def test_the_legend_speaks_of_counts_only_while_they_are_shown():
    tree, result = aligned("→(a,b)", ["ab", "b"])
    marks = {line.id: Mark("3 d") for line in (*result.graph.flows, *result.deviations)}
    assert list(Picture(draw(tree, result, marks=marks)).of_class("legend")[None].itertext()) == ["Model", "Deviation"]


def test_marks_change_text_colour_class_and_tooltip_but_no_position():
    tree, result = aligned("→(a,b)", ["ab", "b"])
    ids = [activity_id("a"), f"flow_start__{activity_id('a')}", result.deviations[0].id]
    marked = Picture(draw(tree, result, marks=dict.fromkeys(ids, Mark("<3 d", "#c2185b", "slow", "R&D"))))
    assert set(marked.of_class("slow")) == set(ids)
    for element in marked.of_class("slow").values():
        assert (part(element, "count").text, element.get("stroke")) == ("<3 d", "#c2185b")
        assert element.find("{*}title").text.endswith("\nR&D")
    plain = Picture(draw(tree, result))
    assert (marked.outlines(), marked.courses("flow", "deviation")) == (
        plain.outlines(),
        plain.courses("flow", "deviation"),
    )
    assert part(Picture(draw(tree, result, marks={ids[1]: Mark(text="")}))[ids[1]], "count") is None


def test_a_path_that_serves_two_detours_leads_with_its_own_number():
    path = Picture(draw(*aligned("→(a,b,c)", {"abc": 5, "axbc": 3, "axc": 2})))[
        f"deviation_{activity_id('a')}__{activity_id('x')}"
    ]
    ends, cases, detour = path.find("{*}title").text.split("\n")
    assert (part(path, "count").text, ends, cases) == ("5", "a → x", "5 cases (50.0%)")
    assert detour.startswith("3 cases: x ")


def test_a_chosen_path_stays_drawn_however_rare_it_is():
    _, result = aligned("→(a,b,c)", {"ac": 3, "bc": 1})
    common, rare = (path.id for path in result.deviations)
    assert [path.id for path in select_detours(result, 1, rare).paths] == [common, rare]
    assert [path.id for path in select_detours(result, 1, common).paths] == [common]


def test_shares_count_each_case_once_and_a_title_stands_above_the_model():
    log, tree = log_of({"abc": 5, "abbbc": 2, "ac": 2, "abxc": 1}), tree_of("→(a,↺(b,τ),c)")
    result, title = align(log.variants, tree), "R&D <orders> " * 12
    plain, slide = (
        Picture(Subject(tree, result, log, **shown).picture) for shown in ({}, {"shares": True, "title": title})
    )
    assert [part(slide[activity_id(name)], "count").text for name in "abx"] == ["100%", "80%", "10%"]
    assert {part(flow, "count").text for flow in slide.of_class("flow").values()} == {"100%", "80%", "70%", "20%"}
    assert sorted(part(path, "count").text for path in slide.of_class("deviation").values()) == ["10%", "10%", "20%"]
    assert "Model, share of cases" in slide.of_class("legend")[None].itertext()
    lines = list(part(slide.root, "title"))
    assert len(lines) > 1 and "".join(line.text for line in lines) == title.strip()
    assert all(slide.view[1] + 22 < float(line.get("y")) < plain.view[1] for line in lines)
    assert slide.outlines() == plain.outlines()


@pytest.mark.parametrize("seed", range(20))
def test_rules_are_tidy_arcs_that_move_nothing(seed):
    rng = random.Random(seed)
    names = [f"step {number}" for number in range(rng.randint(2, 14))]
    tree = random_tree(rng, names)
    traces = [noisy(rng, random_run(rng, tree), names, edits=1) for _ in range(20)]
    result = align(log_of([*traces, tuple(names)]).variants, tree) if seed % 4 else None
    arcs = [Arc(f"rule:{number}", *rng.choices(names, k=2), f"<{number} h: 33% met") for number in range(3)]
    plain, ruled = (Picture(draw(tree, result, arcs=each)) for each in ((), arcs))
    assert_tidy(ruled)
    assert (ruled.outlines(), ruled.courses("flow", "deviation")) == (
        plain.outlines(),
        plain.courses("flow", "deviation"),
    )
    for arc in arcs:
        drawn = ruled.of_class("rule")[arc.id]
        assert (drawn.get("data-source"), drawn.get("data-target")) == (activity_id(arc.first), activity_id(arc.then))
        assert part(drawn, "count").text == arc.label
        x, width = (float(part(drawn, "badge").get(key)) for key in ("x", "width"))
        assert ruled.view[0] < x < x + width < ruled.view[0] + ruled.view[2]


def test_a_rule_reaches_a_yellow_box_and_goes_to_the_legend_when_that_is_gone():
    tree, result = aligned("→(a,b)", ["ab", "axb"])
    shown, hidden = (Picture(draw(tree, result, paths=n, arcs=[Arc("rule:0", "a", "x", "in 1 h")])) for n in (2, 0))
    assert shown["rule:0"].get("data-target") == activity_id("x") and hidden["rule:0"] is None
    assert "Rule, not drawn: a → x, in 1 h" in hidden.of_class("legend")[None].itertext()


def test_the_parts_of_a_split_task_keep_its_name_and_a_rule_runs_forwards_to_one():
    log = split_activities(log_of({"apbp": 5}), ["p"])
    tree = discover(log.variants).tree
    picture = Picture(draw(tree, align(log.variants, tree), arcs=[Arc("rule:0", "b", "p", "in 1 h")]))
    texts = {
        id: ["".join(text.itertext()) for text in task.findall("{*}text")]
        for id, task in picture.of_class("task").items()
    }
    assert list(texts.values()) == [["a", "5"], ["p", "after a", "5"], ["b", "5"], ["p", "after b", "5"]]
    assert texts[picture["rule:0"].get("data-target")][1] == "after b"


def test_a_colour_scale_interpolates_and_clamps():
    colours = [scale_colour(at, ("#000000", "#ff0000", "#ffffff")) for at in (-1, 0.25, 0.5, 2)]
    assert colours == ["#000000", "#800000", "#ff0000", "#ffffff"]


def test_an_alignment_with_another_model_is_refused():
    with pytest.raises(InputError, match="another model"):
        draw(tree_of("×(a,b)"), aligned("→(a,b)", ["ab"])[1])
