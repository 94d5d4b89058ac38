"""Guessing columns, on simulated rows under the headers that real systems write."""

import random
from datetime import datetime, timedelta

import pytest

from pim.log.reading.columns.candidates import SAMPLE_ROWS
from pim.log.reading.options import ROLES
from tests.log.reading.files import HEADER, ROWS, TRACES, as_csv, load, notes, refusal, traces

STEPS = ("Register claim", "Check cover", "Assess damage", "Decide", "Pay out", "Close")


def simulated(seed=0):
    """Rows of every kind of cell, in order of time, so that cases interleave."""
    rng, rows = random.Random(seed), []
    for case in range(40):
        end = opened = datetime(2024, 1, 13) + timedelta(hours=30 * case)
        customer, amount = f"K{rng.randrange(12)}", f"{rng.uniform(5, 900):.2f}"
        for step in [step for step in STEPS if step == STEPS[0] or rng.random() < 0.8]:
            start = end + timedelta(minutes=rng.randrange(5, 900))
            end = start + timedelta(minutes=rng.randrange(1, 90))
            rows.append(
                {
                    "case": f"A-{1000 + case}",
                    "activity": step,
                    "code": str(STEPS.index(step)),
                    "end": end,
                    "start": start,
                    "opened": opened,
                    "due": end + timedelta(days=rng.randrange(9)),
                    "day": f"{end:%d.%m.%Y}",
                    "clock": f"{end:%H:%M:%S}",
                    "dotclock": f"{end:%H.%M.%S}",
                    "startday": f"{start:%d.%m.%Y}",
                    "startclock": f"{start:%H:%M}",
                    "sapday": f"{end:%Y%m%d}",
                    "sapclock": int(f"{end:%H%M%S}"),
                    "epoch": int((end - datetime(1970, 1, 1)).total_seconds()),
                    "person": rng.choice(["desk one", "desk two", "lab", "office", "field"]),
                    "customer": customer,
                    "amount": amount,
                    "level": rng.choice(["High", "Low"]),
                    "number": rng.randrange(1000),
                    "row": len(rows) + 1,
                    "same": "Claims",
                    "long": f"0:{rng.randrange(10, 60)}:00",
                }
            )
    return sorted(rows, key=lambda row: row["end"])


# A column is "title=kind of cell". A star marks those that must be chosen.
HEADERS = [
    "CaseID=case*,ActivityID=code*,CompleteTimestamp=end*",
    "case=case*,event=activity*,startTime=start*,completeTime=end*",
    "_CASE_KEY=case*,ACTIVITY_EN=activity*,EVENTTIME=end*,_SORTING=code,USER_TYPE=level",
    "eventID=row,case Company=customer,case concept:name=case*,event org:resource=person,event concept:name=activity*,"
    "event time:timestamp=end*",
    "ID_=row,PROC_DEF_KEY_=same,PROC_INST_ID_=case*,ACT_ID_=code,ACT_NAME_=activity*,START_TIME_=start*,END_TIME_=end*",
    "Incident ID=case*,DateStamp=end*,IncidentActivity_Number=row,IncidentActivity_Type=activity*,Group=person",
    "SR Number=case*,Change Date+Time=end*,Status=activity*,Involved ST=person,Product=customer,Owner=person",
    "number=case*,incident_state=activity*,caller_id=customer,opened_at=opened,sys_updated_by=person,sys_updated_at=end*",
    "CustomerID=customer,SessionID=case*,TIMESTAMP=end*,PAGE_NAME=activity*",
    "subject_id=customer,stay_id=case*,timestamps=end*,activity=activity*",
    "OBJECTID=case*,USERNAME=person,UDATE=sapday*,UTIME=sapclock*,TCODE=activity*",
    "Case ID=case*,Activity=activity*,Date=day*,Time=clock*,Duration=long",
    "Case=case*,Task=activity*,Start Date=startday*,Start Time=startclock*,End Date=day*,End Time=clock*",
    "Case Owner=person,Case Type=level,Case Number=case*,Activity ID=code,Activity Name=activity*,Date=end*",
    "Event ID=row,Order No.=case*,Event Type=activity*,Due Date=due,Created=end*,Order Value=amount",
    "order_date=opened,order_id=case*,customer_id=customer,status=activity*,changed_at=end*",
    "id=row,ticket_id=case*,action=activity*,user_id=person,created_at=epoch*",
    "trace_id=case*,operation=activity*,ts=epoch*,time_ms=number",
    "Vorgangsnummer=case*,Tätigkeit=activity*,Beginn=start*,Ende=end*,Bearbeiter=person",
    "Fall-Nr.=case*,Aktivität=activity*,Datum=day*,Uhrzeit=clock*",
    "N° de dossier=case*,Activité=activity*,Date de début=start*,Date de fin=end*",
    "ID del caso=case*,Actividad=activity*,Fecha inicio=start*,Fecha fin=end*,Usuario=person",
    "Zaaknummer=case*,Activiteit=activity*,Starttijd=start*,Eindtijd=end*",
    "Номер заявки=case*,Операция=activity*,Дата=end*,Исполнитель=person",
    "案件编号=case*,活动名称=activity*,开始时间=start*,结束时间=end*",
    "ケースID=case*,アクティビティ=activity*,日時=end*",
    "a=amount,b=activity*,c=end*,d=case*,e=level,f=row",
    "Claim=case*,Handled by=person,What happened=activity*,Logged=end*,Priority=level",
    "user_id=case*,event=activity*,timestamp=end*",
    "CASE_KEY=case*,ACTIVITY=activity*,EVENTTIME=start*,END_TIME=end*",
    "Ärende=case*,Aktivitet=activity*,Datum=day*,Tid=dotclock*",
    "Booking=case*,Guest=customer,Milestone=activity*,Planned date=due,Actual date=end*",
]


@pytest.mark.parametrize("columns", HEADERS)
def test_columns_are_guessed_as_a_person_would(columns):
    titles, kinds = zip(*(column.rsplit("=", 1) for column in columns.split(",")), strict=True)
    rows = simulated()
    log = load(as_csv([[str(row[kind.rstrip("*")]) for kind in kinds] for row in rows], titles, ";"))
    chosen = [log.columns[role] for role in ROLES[:4] if log.columns[role]]
    assert {name for names in chosen for name in (names if isinstance(names, tuple) else [names])} == {
        title for title, kind in zip(titles, kinds, strict=True) if kind.endswith("*")
    }
    label = "code" if "code*" in kinds else "activity"
    cases = {row["case"] for row in rows}
    assert traces(log) == {case: tuple(row[label] for row in rows if row["case"] == case) for case in cases}
    assert sorted(log.cases.completed.tolist()) == [row["end"] for row in rows]


def test_a_table_with_no_header_keeps_its_first_row():
    rows = simulated()
    log = load(as_csv([(row["case"], row["activity"], str(row["end"])) for row in rows], None))
    assert (log.variants.case_count, log.variants.event_count) == (40, len(rows))
    assert "no header" in notes(log)


def test_a_header_is_one_even_if_a_title_is_also_a_value():
    rows = [(f"c{case}", step, "Decide") for case in range(20) for step in STEPS]
    log = load(as_csv(rows, ("case", "activity", "Close")))
    assert (log.variants.case_count, log.variants.trace(0)) == (20, STEPS)


def test_a_long_table_that_is_sorted_by_activity():
    cases = range(SAMPLE_ROWS + 1000)
    steps = [(name, kind) for name in STEPS[:2] for kind in ("start", "complete")]
    rows = [(f"P{case}", *step, f"2024-05-13 1{hour}:00") for hour, step in enumerate(steps) for case in cases]
    log = load(as_csv(rows, ("patient", "handling", "type", "time")))
    assert (log.variants.counts.tolist(), log.variants.trace(0)) == ([len(cases)], STEPS[:2])


@pytest.mark.parametrize("size", [SAMPLE_ROWS - 1, SAMPLE_ROWS, SAMPLE_ROWS + 1])
def test_tables_about_as_long_as_the_sample(size):
    rows = [(f"T{row // 4}", STEPS[row % 4], f"2024-05-13 1{row % 4}:00") for row in range(size)]
    assert load(as_csv(rows, ("Ticket", "Step", "When"))).variants.trace(0) == STEPS[:4]


def test_two_likely_case_columns_are_a_question():
    rows = [(f"O{n // 4}", f"I{(n + 2) // 4}", STEPS[n % 4]) for n in range(40)]
    asked = refusal(as_csv(rows, ("Order ID", "Invoice ID", "Activity")))
    assert (asked.option, set(list(asked.choices)[:2])) == ("case", {"Order ID", "Invoice ID"})


def test_a_role_or_a_person_is_not_taken_for_a_missing_activity():
    rows = [(row["case"], str(row["end"]), row["person"], row["level"]) for row in simulated()]
    assert refusal(as_csv(rows, ("Case", "Time", "Resource", "Role"))).option == "activity"


def test_several_columns_make_a_case_and_an_activity():
    rows = [("1", "23", "Check", "ok"), ("12", "3", "Check", "failed"), ("1", "23", "Pay", "ok")]
    text = as_csv(rows, ("Order", "Item", "Step", "Result"))
    log = load(text, case=["order", "ITEM"], activity=["Step", "Result"])
    assert traces(log) == {"1 | 23": ("Check+ok", "Pay+ok"), "12 | 3": ("Check+failed",)}
    assert log.cases.completed is None
    assert "order of the file" in notes(log)


def test_an_unknown_column_is_refused_with_those_that_exist():
    asked = refusal(as_csv(), case="Ticket")
    assert "“Ticket”" in str(asked)
    assert tuple(asked.choices) == HEADER


def test_no_timestamp_keeps_the_order_of_the_file():
    assert traces(load(as_csv(), timestamp=""))["1"] == ("Ship", "Order", "Pack")


def test_other_columns_become_attributes_in_the_order_of_the_events():
    rows = [(*row, f"by {row[1]}", f"kind {row[0]}") for row in ROWS]
    log = load(as_csv(rows, (*HEADER, "User", "case:kind")))
    assert log.columns["resource"] == "User"
    assert log.cases.event_attributes.to_dict("list") == {"User": [f"by {a}" for t in TRACES.values() for a in t]}
    assert log.cases.case_attributes.to_dict("list") == {"kind": ["kind 1", "kind 2"]}
