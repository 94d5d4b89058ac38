"""What a task's panel says about who did it."""

from collections.abc import Iterator

from pim.base.wording import counted, quoted, share, short
from pim.log.event_log import EventLog
from pim.log.resources import who_did, why_no_resources
from pim.log.splitting import original_activity
from pim.ui.widgets import markup

RESOURCES_SHOWN = 5


def did(log: EventLog, activity: str) -> Iterator[str]:
    """Yield the busiest resources of an activity, or nothing if none is known."""
    if why_no_resources(log):
        return
    counts, name = who_did(log, activity), original_activity(activity)
    known, total = counts[counts.index.notna()], counts.sum()
    if known.empty:
        return
    yield markup.heading("Who did it" if name == activity else f"Who did {quoted(name)}, wherever it occurs")
    yield markup.bars(
        markup.Bar(short(str(resource)), events / total, f"{events:,} ({share(events, total)})")
        for resource, events in known.iloc[:RESOURCES_SHOWN].items()
    )
    unknown = f", and {counted(total - known.sum(), 'event')} with none" if len(known) < len(counts) else ""
    if unknown or len(known) > RESOURCES_SHOWN:
        yield markup.text(f"{counted(len(known), 'resource')} in all{unknown}. See Resources on the Log page.", "note")
