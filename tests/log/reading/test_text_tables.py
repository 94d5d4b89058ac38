import codecs
import csv
import io
import random
import unicodedata

import pytest

from tests.log.reading.files import HEADER, ROWS, TRACES, as_csv, as_xes, load, notes, refusal, traces

LINES = as_csv().splitlines(keepends=True)
FORMS = {
    **{f"separator {mark!r}": as_csv(separator=mark) for mark in (";", "\t", "|", ", ", " ; ")},
    **{f"line end {end!r}": as_csv(end=end) for end in ("\r\n", "\r", "\r\r\n", ",\n", "\n\n")},
    "no last line end": as_csv().rstrip(),
    "end of file mark": as_csv() + "\x1a",
    "quotes": as_csv([[f'"{cell}"' for cell in row] for row in ROWS]),
    "spaces around quotes": as_csv([[f' "{cell}" ' for cell in row] for row in ROWS]),
    "single quotes": as_csv([[f"'{cell}'" for cell in row] for row in (HEADER, *ROWS)], None),
    "each line in quotes": "".join(f'"{line.strip()}"\n' for line in LINES),
    "separator hint": "sep=;\n" + as_csv(separator=";"),
    "title": "Orders, by case, with activity and time\nExported,2024-08-01\n\n" + as_csv(),
    "title as wide as the table": "Report,Orders,Europe\n" + as_csv(),
    "title with a quote": '"Orders" of May\n' + as_csv(),
    "comments": "# case, activity and time\n# more\n" + as_csv(),
    "empty first column": "".join("," + line for line in LINES),
    "repeated header": "".join([*LINES[:3], "\ufeff" + LINES[0].upper(), *LINES[3:]]),
    "rule under the header": "".join([LINES[0], "----,--------,---------\n", *LINES[1:], "\n(5 rows affected)"]),
    "SAP list": "Table: X\n------\n"
    + "".join(f"|{line.strip().replace(',', '  |')}|\n" for line in LINES)
    + "------\n",
    "row numbers of R": LINES[0] + "".join(f"{number},{line}" for number, line in enumerate(LINES[1:], 1)),
    "formulas that keep text": as_csv([(f'="{case}"', *rest) for case, *rest in ROWS]),
    "stray spaces": as_csv([(f" {case}\u00a0", f"\u200b{name}  ", f" {time} ") for case, name, time in ROWS]),
    "short rows": as_csv(ROWS, (*HEADER, "comment")),
    "commas in a table with semicolons": as_csv([(*row, "1,5,2,0") for row in ROWS], (*HEADER, "a,b"), ";"),
}


@pytest.mark.parametrize("form", FORMS)
def test_usual_forms_give_the_same_log(form):
    assert traces(load(FORMS[form])) == TRACES


def named(names):
    return [("1", name, f"2024-05-13 1{hour}:00") for hour, name in enumerate(names)]


@pytest.mark.parametrize("write", [as_csv, as_xes])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"])
def test_unicode_in_any_form(write, encoding):
    names = ("Prüfen", "承認", "✅ 𝒳")
    assert traces(load(write(named(names)).encode(encoding)))["1"] == names


WESTERN = [
    "Prüfen Größe Änderung",
    "Créer pièce Clôturer reçu à",
    "Revisión Año ¿Qué",
    "Aprovação Não Operações você",
    "Attività Perché è",
    "Godkänn Återköp",
    "Søknad Færdig på",
    "Müller José Søren",
    "5€ l’été «non» 20°C",
]
OTHER = [
    ("cp1250", "Złożenie Płatność Wysyłka"),
    ("cp1250", "Przyjęcie Zakończenie"),
    ("cp1250", "Přijetí Schválení"),
    ("cp1250", "Doručeno Začátek"),
    ("cp1250", "Ellenőrzés Jóváhagyás"),
    ("cp1250", "Comandă Plată"),
    ("cp1251", "Заказ Оплата Доставка"),
    ("cp1253", "Παραγγελία Πληρωμή Αποστολή"),
    ("cp1254", "Sipariş Ödeme alındı"),
    ("cp1255", "הזמנה תשלום משלוח"),
    ("cp1256", "طلب الدفع التسليم"),
    ("cp932", "注文 承認 出荷する"),
    ("gb18030", "订单 付款 发货 审批"),
    ("cp950", "訂單 付款 出貨 審核"),
    ("cp949", "주문 결제 배송"),
    ("mac-roman", "Prüfen Lösen Rückgabe"),
    ("cp850", "Prüfen Lösen Bestätigen"),
]


@pytest.mark.parametrize("words", WESTERN)
def test_western_text_is_read_as_windows_1252_with_a_note(words):
    log = load(as_csv(named(words.split())).encode("cp1252"))
    assert traces(log)["1"] == tuple(words.split())
    assert "1252" in notes(log)


@pytest.mark.parametrize(("encoding", "words"), OTHER)
def test_other_code_pages_open_with_a_note_and_a_named_encoding_wins(encoding, words):
    data = as_csv(named(words.split())).encode(encoding)
    assert traces(log := load(data))["1"] == tuple(words.split())
    assert "The text is read as" in notes(log)
    assert traces(load(data, encoding="latin-1"))["1"] != tuple(words.split())
    assert traces(load(data, encoding=encoding))["1"] == tuple(words.split())


def test_a_stray_byte_in_utf8_is_refused_with_its_line():
    data = as_csv(named(["Prüfen", "Lösen", "Zahlen"])).encode().replace(b"Zahlen", b"Z\xe4hlen")
    assert "line 4" in str(refusal(data))
    assert "line 4" in str(refusal(codecs.BOM_UTF8 + data))
    assert "line 4" in str(refusal(data, encoding="utf-8"))


def test_a_short_japanese_word_in_two_encodings_is_refused():
    text = as_csv(named(["承認"]))
    assert "two encodings" in str(refusal(text.encode() + text.encode("cp932")))


@pytest.mark.parametrize(("option", "value"), [("encoding", "klingon"), ("encoding", "hex"), ("separator", "ab")])
def test_a_wrong_option_is_refused(option, value):
    assert value in str(refusal(as_csv(), **{option: value}))


def test_forms_of_one_name_are_one_activity():
    names = ["Prüfen A", unicodedata.normalize("NFD", "Prüfen A"), " Prüfen  A", "Prüfen\u00a0A", "Prüfen Ａ"]
    assert load(as_csv(named(names))).variants.activities == ("Prüfen A",)


@pytest.mark.parametrize("other", ["PACK", "Pack."])
def test_names_that_nearly_agree_stay_apart_with_a_note(other):
    log = load(as_csv(named(["Pack", other])))
    assert len(log.variants.activities) == 2
    assert f"“{other}”" in notes(log)


@pytest.mark.parametrize("case", ["1.23457E+11", "#REF!"])
def test_ids_that_a_spreadsheet_ruined_are_noted(case):
    assert f"“{case}”" in notes(load(as_csv([*ROWS, (case, *ROWS[0][1:])])))


@pytest.mark.parametrize("seed", range(40))
def test_what_the_csv_module_writes_comes_back(seed):
    rng, buffer = random.Random(seed), io.StringIO()
    names = ["x" + "".join(rng.choices(['"', ",", ";", "\n", "é", "\\", "'", "|", "y"], k=4)) + "x" for _ in range(9)]
    names = [name.replace("\n", "\nz") for name in names]
    style = {"delimiter": rng.choice(",;\t|"), "quoting": rng.choice([csv.QUOTE_ALL, csv.QUOTE_MINIMAL])}
    csv.writer(buffer, **style).writerows([HEADER, *named(names)])
    assert traces(load(buffer.getvalue()))["1"] == tuple(names)


@pytest.mark.parametrize(
    ("cell", "name"), [('5" pipe', '5" pipe'), ('"Big" order', '"Big" order'), (r'"a \"b\""', 'a "b"')]
)
def test_other_ways_to_write_quotes(cell, name):
    assert traces(load(as_csv(named(["x", cell]))))["1"] == ("x", name)


def test_line_numbers_count_empty_lines_and_cells_of_several_lines():
    log = load("Title\n\n" + as_csv([("1", '"Two\nlines"', ROWS[0][2]), (), ("1", "", ROWS[0][2])]))
    assert "no activity (line 7)" in notes(log)


def test_a_row_with_too_many_cells_is_never_read_shifted():
    shifted = ("1", "Check, again", "2024-05-13 10:00")
    log = load(as_csv([*ROWS, shifted]))
    assert traces(log) == TRACES
    assert "line 7" in notes(log)
    assert "lines 7 and 8" in str(refusal(as_csv([*ROWS, shifted, shifted])))


@pytest.mark.parametrize(
    "last", ["2", "2,Shi", "2,Ship,", "2,Ship,2024-07-0", "2,Ship,2024-07-02", "2,Ship,2024-07-02 10:0", '2,"Shi']
)
def test_a_file_that_stops_in_a_row_is_refused(last):
    message = str(refusal(as_csv() + last))
    assert "cut short" in message
    assert "line 7" in message


def test_a_header_that_comes_again_in_another_order_is_refused():
    swapped = as_csv([(name, case, time) for case, name, time in (HEADER, *ROWS)], None)
    assert "line 7" in str(refusal(as_csv() + swapped))


def test_a_quote_that_is_never_closed_is_refused():
    assert "line 3" in str(refusal(as_csv([ROWS[0], ("1", '"Pack', ROWS[0][2]), *ROWS])))


def test_two_stray_quotes_do_not_swallow_the_rows_between_them():
    log = load(as_csv([ROWS[0], ("1", '"Pack', ROWS[0][2]), *ROWS, ("1", 'Pipe 5"', ROWS[0][2])]))
    assert log.variants.event_count == len(ROWS) + 3
