import random
import re

import pytest

from pim.log.reading.formats import content
from tests.log.reading.files import ROWS, TRACES, as_mxml, as_xes, event, load, notes, refusal, trace, traces, xes

PLAIN = as_xes()
FORMS = {
    "one line": PLAIN.replace("\n", ""),
    "old Mac line ends": PLAIN.replace("\n", "\r"),
    "single quotes": PLAIN.replace('"', "'"),
    "prefixes": re.sub(r"<(/?)", r"<\1xes:", PLAIN).replace("xmlns=", "xmlns:xes="),
    "value before key": re.sub(r'(key="[^"]*") (value="[^"]*")', r"\2\n \1 ", PLAIN),
    "end tags": re.sub(r"<(string|date)([^>]*)/>", r"<\1\2></\1 >", PLAIN),
    "character references": PLAIN.replace("Ship", "&#83;h&#x69;p"),
    "comments": PLAIN.replace("</trace>", f"<!-- {event('No')} --><?x <event> ?><![CDATA[{event('No')}]]></trace>"),
    "blank lines and a declaration": '\n\n<?xml version="1.1" encoding="utf-16"?>\n' + PLAIN,
    "doctype": '<!DOCTYPE log SYSTEM "absent>.dtd">' + PLAIN,
    "nested names": PLAIN.replace(
        "</event>", '<list key="l"><values><string key="concept:name" value="No"/></values></list></event>'
    ),
    "attributes of attributes": PLAIN.replace('"Ship"/>', '"Ship"><string key="concept:name" value="No"/></string>'),
    "log attributes": PLAIN.replace(
        "<trace>", '<string key="concept:name" value="No"><int key="n" value="1"/></string><trace>'
    ),
    "name after the events": re.sub(r"(?s)<trace>(<string[^>]*>)(.*?)</trace>", r"<trace>\2\1</trace>", PLAIN),
    "MXML": as_mxml(),
    "MXML with CDATA": as_mxml().replace(">Ship<", ">\n <![CDATA[Ship]]>\n<"),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_xml_give_the_same_log(form):
    assert traces(load(FORMS[form])) == TRACES


@pytest.mark.parametrize("form", FORMS)
def test_it_does_not_matter_where_chunks_end(form, monkeypatch):
    monkeypatch.setattr(content, "CHUNK_BYTES", random.Random(form).randrange(48, 90))
    assert traces(load(FORMS[form].replace("Cancel", "取消") + "<!-- é -->")) == TRACES | {"2": ("Order", "取消")}


def test_markup_in_names_stays_text():
    names = ('a "b" <c> & d', "it's > 1/>", "&amp;")
    assert traces(load(xes(trace("1", *map(event, names))))) == {"1": names}


@pytest.mark.parametrize(
    ("declared", "written", "name"),
    [
        ("ISO-8859-1", "cp1252", "Prüfen €"),
        ("ISO-8859-1", "utf-8", "Prüfen"),
        ("UTF-8", "cp1252", "Prüfen"),
        ("UTF-8", "utf-16", "承認"),
        ("windows-1251", "cp1251", "Заказ"),
        ("Shift_JIS", "cp932", "承認表"),
        ("GBK", "gbk", "审批"),
    ],
)
def test_declared_encodings(declared, written, name):
    text = f'<?xml version="1.0" encoding="{declared}"?>' + xes(trace("1", event(name)))
    assert traces(load(text.encode(written))) == {"1": (name,)}


def test_globals_fill_in_missing_attributes_but_make_no_events():
    defaults = '<global scope="event"><string key="lifecycle:transition" value="complete"/></global>'
    started = event("a", inner='<string key="lifecycle:transition" value="start"/>')
    assert traces(load(xes(defaults, trace("1", started, event("a"))), lifecycle="split")) == {
        "1": ("a+start", "a+complete")
    }


def test_an_event_with_no_name_is_left_out_with_its_line():
    defaults = '<global><string key="concept:name" value="__INVALID__"/></global>\n'
    log = load(xes(defaults, trace("1", event("a"), "<event/>\n")))
    assert traces(log) == {"1": ("a",)}
    assert "no activity (line 5)" in notes(log)


def test_a_classifier_can_name_the_activities():
    classifier = """<classifier name="Both" keys="concept:name 'sub step'"/>"""
    text = xes(classifier, trace("1", event("a", inner='<string key="sub step" value="x"/>')))
    assert traces(load(text)) == {"1": ("a",)}
    assert traces(load(text, activity="Both")) == {"1": ("a+x",)}


def test_each_trace_is_a_case_even_if_it_is_empty_or_shares_its_name():
    log = load(xes(trace("1", event("a")), trace("1", event("b")), trace("2"), f"<trace>{event('c')}</trace>"))
    assert traces(log) == {"1": ("a",), "1 (2)": ("b",), "2": (), "trace 4": ("c",)}


def test_a_trace_with_an_untimed_event_keeps_its_order():
    log = load(xes(trace("1", event("b", ROWS[0][2]), event("x"), event("a", ROWS[2][2]))))
    assert traces(log) == {"1": ("b", "x", "a")}
    assert "line 4" in notes(log)


def test_another_attribute_can_be_the_case():
    owner = '<string key="owner" value="x"/>'
    log = load(xes(trace("1", owner, event("a")), trace("2", owner, event("b"))), case="case:owner")
    assert traces(log) == {"x": ("a", "b")}


def test_attributes_of_traces_and_events_are_kept():
    cost = '<float key="cost" value="1.5"/>'
    log = load(xes(trace("1", '<int key="age" value="7"/>', event("b", ROWS[0][2], cost), event("a", ROWS[2][2]))))
    assert log.cases.case_attributes.to_dict("list") == {"age": ["7"]}
    assert log.cases.event_attributes["cost"].cat.codes.tolist() == [-1, 0]


@pytest.mark.parametrize("whole", [PLAIN, as_mxml()], ids=["XES", "MXML"])
def test_every_cut_is_refused(whole):
    for end in range(14, len(whole) - 2, 7):
        assert re.search(r"cut short.*line \d", str(refusal(whole[:end])))


@pytest.mark.parametrize("whole", [PLAIN, as_mxml()], ids=["XES", "MXML"])
def test_entities_are_never_resolved(whole, tmp_path):
    (tmp_path / "outside").write_text('<!ENTITY e "Leak">')
    uri, text = (tmp_path / "outside").as_uri(), whole.replace("Ship", "&e;")
    for doctype in ('[<!ENTITY e "Leak">]', f'[<!ENTITY e SYSTEM "{uri}">]', f'SYSTEM "{uri}"'):
        assert "entit" in str(refusal(f"<!DOCTYPE log {doctype}>{text}"))


def test_malformed_xml_is_refused_with_its_place():
    assert "line 3" in str(refusal(PLAIN.replace("Ship", "R&D")))
    assert "well-formed" in str(refusal(PLAIN + PLAIN))
