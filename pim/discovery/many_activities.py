"""Mining time can grow with the cube of the activities, and a log with very many has often been read with an id."""

from pim.base.errors import InputError
from pim.log.event_log import EventLog

SLOW_FROM = 300  # activities
MOST_WITHOUT_TOP_K = 1_000


def check_activities(log: EventLog, top_k: int | None, top_k_name: str, activity_name: str) -> str | None:
    """Refuse, or return a warning if mining may be slow. The names are those of the settings that help."""
    count = len(log.variants.activities)
    if min(count, top_k or count) < SLOW_FROM:
        return None
    found = activities_found(log)
    advice = f"Name another column with {activity_name}, or mine only the most frequent with {top_k_name}."
    if top_k is None and count > MOST_WITHOUT_TOP_K:
        limit = f"Past {MOST_WITHOUT_TOP_K:,}, mining them all can take many minutes."
        raise InputError(f"{found}, which looks like an id. {limit} {advice}")
    return f"{found}, which may be ids and can be slow to mine. {advice}"


def activities_found(log: EventLog) -> str:
    column = log.columns.get("activity")
    source = f"The column {column!r}" if isinstance(column, str) else log.name
    return f"{source} gives {len(log.variants.activities):,} different activities"
