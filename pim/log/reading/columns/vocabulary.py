"""What people call the columns of a log, in the common languages and in the exports of common systems."""

import re
import unicodedata
from functools import lru_cache

CERTAIN, LIKELY, POSSIBLE, WEAK = 4.0, 3.0, 2.0, 1.0


@lru_cache(maxsize=16384)
def words_of(name: str) -> tuple[str, ...]:
    """Split a name into words without letter case and accents. "caseID" has two."""
    spaced = re.sub(r"(?<=[a-zß-ÿ])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", name[:200])
    letters = unicodedata.normalize("NFKD", spaced.casefold().replace("ı", "i").replace("ł", "l"))
    return tuple(re.findall(r"[a-z]+|\d+|[^\W\da-z_]+", "".join(c for c in letters if not unicodedata.combining(c))))


def key_of(name: str) -> str:
    return "".join(words_of(name))


def _keys(text: str) -> frozenset[str]:
    return frozenset(map(key_of, text.split()))


STARTS = _keys("start started starting begin began beginn gestartet début debut inicio inizio gestart начало 开始 開始")
COMPLETES = _keys(
    "complete completed completion end ended finish finished done stop ende beendet abgeschlossen fertig fin terminé "
    "fim fine completado einde voltooid конец завершение 完成 结束 完了 終了"
)
# What a lifecycle column holds besides starts and completes. A step that failed has run, and so counts as an event.
RUNNING = _keys("running in_progress processing activated")
FAILURES = _keys(
    "ate_abort abort aborted abort_activity fail failed failure error errored faulted crashed timeout timed_out "
    "abgebrochen fehlgeschlagen fehler échec échoué fallido mislukt"
)
OUTCOMES = FAILURES | _keys("success successful succeeded ok pass passed erfolgreich")
ANSWERS = OUTCOMES | _keys("yes no y n true false nok ng ko ja nein oui non info warn warning debug skipped")
WITHDRAWALS = _keys(
    "pi_abort abort_case withdraw withdrawn cancel cancelled canceled terminate terminated killed stopped interrupted "
    "storniert annulé cancelado"
)
WAITS = _keys(
    "schedule scheduled assign assigned reassign reassigned suspend suspended resume resumed queued enqueued pending"
)
OTHER_TRANSITIONS = _keys("autoskip manualskip skipped unknown")
STEP_WORDS = _keys("task activity element step job node workitem")  # as engines write "TASK_STARTED"
HALF_DAY_NAMES = _keys("ap ampm meridiem meridian")
CLOCK_WORDS = _keys("time zeit uhrzeit heure hora ora tijd tid kello klo godzina čas")
DURATION_WORDS = _keys("duration dauer durée duración elapsed spent waiting processing")

# Words that say how a thing is identified, and add nothing to which thing it is.
_IDS = _keys(
    "id ids identifier identifiant identificador identificativo identyfikator идентификатор key number num no nr nbr "
    "nummer numéro número numer číslo номер n ref reference referenz code código codice kennung uuid guid numarası "
    "编号 编码 号 番号 번호"
)
_DESCRIPTIONS = _keys("text description desc descr beschreibung descripción descrição omschrijving")
_NAMES = _DESCRIPTIONS | _keys(
    "name nom nombre nome naam nazwa název название label bezeichnung title 名称 名 명 adı en"
)
_LABELS = _IDS | _NAMES
_NEW = _keys("new to next after target neu neuer nach nouveau nouvelle nuevo nueva nieuw nieuwe")
_OLD = _keys("old from previous prev prior before last former alt alter von ancien ancienne anterior oud oude")
_VALUES = _keys("value string val wert valeur valor waarde")
_CHANGED = _VALUES | _keys("status state stage")
_NUMBERING = _keys("no nr num number nummer column col value")
_LINKS = _keys("de du da do del della di d la le l of the der des van")

_NAMED = {
    "case": {
        CERTAIN: "case caseconceptname trace processinstance procinst fall geval zaak casus cas caso sprawa sprawy "
        "przypadek przypadku případ případu ärende sak sag tapaus vaka eset кейс кейса случай случая дело дела "
        "案例 案件 ケース 사례 케이스 prozessinstanz oid",
        POSSIBLE: "order ticket incident request application claim patient invoice document session instance issue "
        "service servicerequest purchaseorder po salesorder loan transaction workitem job journey visit encounter "
        "admission shipment booking complaint contract opportunity lead correlation workflow run conversation file "
        "vorgang vorgangs auftrag auftrags bestellung bestell beleg antrag antrags rechnung rechnungs akte dossier "
        "commande demande facture pedido expediente solicitud orden factura processo protocolo chamado pratica ordine "
        "aanvraag bestelling zamówienie zamówienia zgłoszenie objednávka sipariş заказ заказа заявка заявки "
        "订单 工单 注文 주문 ebeln vbeln belnr aufnr objectid sr stay hadm purchasingdocument salesdocument "
        "requisition declaration fine episode execution",
        WEAK: "id customer client kunde kunden cliente klant process prozess proceso item object entity student userid",
    },
    "activity": {
        CERTAIN: "activity conceptname aktivität aktivitaet activité actividad atividade actividade attività "
        "activiteit aktivitet aktywność aktywności czynność aktivita činnost aktivite faaliyet etkinlik aktiviteetti "
        "tevékenység активность деятельность 活动 活動 アクティビティ 활동 δραστηριότητα פעילות نشاط النشاط "
        "workflowmodelelement",
        LIKELY: "task event action step operation act activitytype processstep tätigkeit taetigkeit ereignis schritt "
        "prozessschritt arbeitsschritt aktion aufgabe tâche étape événement opération tarea evento acción paso etapa "
        "operación tarefa ação azione operazione taak stap actie handeling gebeurtenis zdarzenie zadanie událost "
        "händelse işlem olay действие событие операция этап шаг 事件 任务 操作 步骤 イベント 作業 작업 이벤트",
        POSSIBLE: "eventtype actiontype tasktype handling stage phase fase milestone what vorgang tcode transaction",
        WEAK: "status state statut état estado stato статус 状态 type page screen",
    },
    "transition": {
        CERTAIN: "lifecycletransition lifecycle lebenszyklus cyclevie ciclovida levenscyclus",
    },
    "resource": {
        CERTAIN: "orgresource resource ressource recurso risorsa zasób ресурс 资源 リソース originator",
        LIKELY: "user employee agent performer performedby executedby operator actor worker who assignee assignedto "
        "staff person handler benutzer bearbeiter sachbearbeiter mitarbeiter utilisateur employé usuario empleado "
        "responsable responsável utente gebruiker medewerker użytkownik pracownik исполнитель пользователь сотрудник "
        "用户 担当者 usnam ernam",
        POSSIBLE: "owner updater author approver modifier changedby updatedby modifiedby createdby clerk technician",
    },
    "order": {
        CERTAIN: "sorting sort sortorder sortkey sortindex sequence seq eventorder eventsequence eventseq eventindex "
        "activityorder activitysequence steporder stepsequence ordering ordinal sortierung reihenfolge volgorde "
        "volgnummer séquence secuencia",
        POSSIBLE: "order position pos index idx rank step event activity lfd ordre orden",
    },
    "instance": {CERTAIN: "conceptinstance activityinstance taskinstance actinst"},
    "timestamp": {
        CERTAIN: "timetimestamp timestamp eventtime eventtimestamp eventdate eventdatetime activitytime activitydate "
        "datetime datestamp timestamps zeitstempel zeitpunkt horodatage marcatiempo marcatemporal "
        "fechahora datahora dataora "
        "tijdstempel tijdstip tidsstämpel tidpunkt znacznikczasu aikaleima "
        "时间戳 タイムスタンプ 日時 타임스탬프 일시",
        LIKELY: "time date ts when occurred occurredat datum zeit uhrzeit heure temps fecha hora tiempo data ora tijd "
        "tid dato czas čas tarih zaman saat время дата 时间 日期 時間 時刻 日付 시간 날짜 udate utime erdat erzet "
        "cpudt cputm",
    },
}
_SCORES = {
    role: {key: score for score, text in sorted(named.items()) for key in _keys(text)} for role, named in _NAMED.items()
}
_STANDARD = _keys("case:concept:name concept:name time:timestamp lifecycle:transition org:resource")
# What describes an event without being its case or its activity.
_ATTRIBUTES = _keys(
    "role group team department dept division unit org organization country city region location site plant company "
    "product category priority severity urgency impact channel gender age currency amount cost costs price value "
    "quantity comment comments note notes variant vendor supplier rolle abteilung land kosten betrag"
)
_OTHER_DATES = _keys(
    "due deadline planned plan expected birth dob geburtsdatum fällig target export exported load sla scheduled sched "
    "estimated est eta etd forecast forecasted baseline promised projected proposed desired soll geplant geplanter "
    "geplantes prévu prévue planifié planifiée previsto prevista programada planificada gepland geplande "
    "sync synced etl elt dw dwh ingest ingested ingestion snapshot replicated refreshed ladedatum"
)
# Words for when a row was written or copied, which may or may not be when something happened in the process.
_BOOKKEEPING = _keys(
    "update updated modified changed inserted insert loaded import imported extract extracted extraction copied batch "
    "refresh emitted logged recorded geändert aktualisiert modifié actualizado"
)
_SIDES = {
    "start": STARTS | _keys("from von anfang inicial initial iniziale desde rozpoczęcia начала alku başlangıç"),
    "end": COMPLETES | _keys("to bis eind until final finale término hasta zakończenia окончания slut loppu bitiş"),
}
# Words in the name of a time column that do not say whose time it is.
_NEUTRAL = _keys(
    "t at on in out dt tm day tag jour día dag hour clock stamp utc gmt local ms iso column log entry slot period "
    "h hh mm ss"
)
_ACTUAL = _keys("actual actually real ist tatsächlich tatsächliches réel réelle effective werkelijk werkelijke")
# SAP's fields have five letters, such as AEDAT and AEZET.
_TIME_ENDING = re.compile(r"(time|date|datum|zeit|timestamp|时间|日時|^..(dat|zet|uhr|tim))$")
_UNITS = {
    "year": _keys("year yr yyyy jahr année año ano jaar"),
    "month": _keys("month mm monat mois mes maand"),
    "day": _keys("day dd tag jour día dag"),
    "hour": _keys("hour hr hh stunde uur"),
    "minute": _keys("minute min minuut minuto"),
    "second": _keys("second sec ss sekunde seconde segundo"),
}


@lru_cache(maxsize=65536)
def name_score(name: str, role: str) -> float:
    """Return how sure the name alone makes it that the column has the role: 0, or about WEAK to CERTAIN."""
    scores, words = _SCORES[role], words_of(re.sub(r"\s*[(\[].*[)\]]$", "", name) or name)
    if len(words) > 2 and words[0] == "event" and "".join(words[1:]) in _STANDARD:  # as ProM writes CSV
        words = words[1:]
    if len(words) > 1 and (words[0] == "ocel" or (role == "timestamp" and words[0] in _ACTUAL)):
        words = words[1:]
    if role == "activity" and (by_change := _change_score(_change_words(words))) is not None:
        return by_change
    key = "".join(words)
    if role == "order":
        return _order_score(words)
    if key in scores:
        return scores[key] + 0.5 * (key in _STANDARD)
    stems = _stems(words)
    if found := max(scores.get(stem, 0) for stem in stems):
        numbered = any(word in _IDS for word in words) or key.endswith("id")
        return found - (0.1 if role == "case" or not numbered else 1.2)
    if role == "activity" and key in ("eventactivity", "activityevent"):
        return CERTAIN - 0.1
    if role == "case" and "caseid" in key:
        return LIKELY
    if role == "case" and key in _IDS:
        return WEAK
    if role == "case" and len(words) > 1 and words[-1] in _IDS:
        return WEAK + 0.5 * any(word in scores for word in words[:-1])
    inner = max((scores.get(word, 0) for word in words), default=0)
    if role == "timestamp":
        return POSSIBLE if inner or _TIME_ENDING.search(key) else 0
    return inner / 2 if role in ("activity", "resource") and inner >= LIKELY and words[0] != "case" else 0


@lru_cache(maxsize=8192)
def _stems(words: tuple[str, ...]) -> set[str]:
    """Return the name without words such as "id" and "name", whether they stand apart or are joined to it."""
    key = "".join(words)
    core = "".join(word for word in words if word not in _LABELS and word not in _LINKS and not word.isdigit())
    cuts = range(1, len(key))
    return {
        core,
        *(key[:cut] for cut in cuts if key[cut:] in _LABELS),
        *(key[cut:] for cut in cuts if key[:cut] in _IDS),
    }


def _change_words(words: tuple[str, ...]) -> tuple[str, ...]:
    """Split names such as "oldvalue" and "newstatus" in two."""
    is_glued = len(words) == 1 and words[0][:3] in ("old", "new") and words[0][3:] in _CHANGED
    return (words[0][:3], words[0][3:]) if is_glued else words


def _change_score(words: tuple[str, ...]) -> float | None:
    """In a history of changes the new value is the activity, and the old one is not. Other names get None."""
    rest = "".join(word for word in words if word not in _NEW | _OLD)
    subject = WEAK if rest in _VALUES else _SCORES["activity"].get(rest, 0)
    if not subject or rest == "".join(words):
        return None
    return 0 if _OLD.intersection(words) else min(subject, POSSIBLE) + 1


def _order_score(words: tuple[str, ...]) -> float:
    """ "Event" or "Step" alone is no number, and "Event ID" need not be a rising one."""
    scores, key = _SCORES["order"], "".join(words)
    core = "".join(word for word in words if word not in _NUMBERING)
    core = re.sub(r"(?<=seq)n[or]$|(?<=seq)num$|(?<=sort)n[or]$|(?<=lfd)nr$", "", core)
    if key in ("event", "activity"):
        return 0
    return scores.get(key) or scores.get(core) or POSSIBLE * any(scores.get(word) == CERTAIN for word in words)


def likely_resource(names: list[str]) -> str | None:
    """Return the column whose name says most clearly that it holds who did the work."""
    best = max(names, key=lambda name: name_score(name, "resource"), default=None)
    return best if best and name_score(best, "resource") >= 1.5 else None


def is_known(name: str) -> bool:
    return any(name_score(name, role) > POSSIBLE - 0.5 for role in _SCORES if role != "order")


def label_kind(name: str) -> str | None:
    """Return whether the name says that the column holds an "id", a "name" or a "description"."""
    words = set(words_of(name))
    if words & _IDS or key_of(name).endswith("id"):
        return "id"
    return "description" if words & _DESCRIPTIONS else "name" if words & _NAMES else None


def is_person(name: str) -> bool:
    """Recognise names such as "User ID", "Updater name" and "CreatedById"."""
    return any(name_score(part, "resource") for part in (name, *words_of(name))) or "by" in words_of(name)[1:]


def is_new_value(name: str) -> bool:
    words = set(_change_words(words_of(name)))
    return bool(words & _NEW and words & _VALUES)


def is_old_value(name: str) -> bool:
    """Recognise names such as "From", "oldvalue" and "Changes - Previous value"."""
    words = set(_change_words(words_of(name)))
    return bool(words & _OLD and (words & _CHANGED or words <= _OLD))


def is_actual(name: str) -> bool:
    return not _ACTUAL.isdisjoint(words_of(name))


def time_unit(name: str) -> str | None:
    """Return the unit of a column that holds one unit of a time, such as "Year" or "event_hour"."""
    words = words_of(name)
    return next((unit for unit, keys in _UNITS.items() if 0 < len(words) <= 2 and words[-1] in keys), None)


def is_attribute(name: str) -> bool:
    return any(word in _ATTRIBUTES for word in words_of(name))


def is_bookkeeping(name: str) -> bool:
    return name.startswith("_") or not _BOOKKEEPING.isdisjoint(words_of(name))


def is_zone(name: str) -> bool:
    return bool(
        re.search("timezone|^tz|tz$|utcoffset|gmtoffset|zeitzone|fuseau|zonahoraria|fuso|tijdzone", key_of(name))
    )


def time_side(name: str) -> str | None:
    """Return whether the name speaks of a "start", an "end", or an "other" date such as a deadline."""
    words = words_of(name)
    return "other" if _OTHER_DATES.intersection(words) else next(filter(None, map(_side_of, words)), None)


def time_subject(name: str) -> set[str]:
    """Return the words that say whose time a column holds, such as "contract" in "Contract end date".

    There are none where that is the event itself.
    """
    plain = {"", *_NEUTRAL, *_LINKS, *_ACTUAL, *CLOCK_WORDS, *_SCORES["timestamp"]}
    words = {
        _TIME_ENDING.sub("", word) for word in set(words_of(name)) - plain if not (_side_of(word) or word.isdigit())
    }
    words -= plain
    return {word for word in words if _SCORES["activity"].get(word, 0) < LIKELY}


@lru_cache(maxsize=4096)
def _side_of(word: str) -> str | None:
    for side, marks in _SIDES.items():
        if any(word == mark or (word.startswith(mark) and word[len(mark) :] in _SCORES["timestamp"]) for mark in marks):
            return side
    return None
