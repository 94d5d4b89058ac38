"""All that an analyst has told the miner, as one value. Each change gives a new one, which is what undo needs."""

import hashlib
import json
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from typing import Any

from pim.base.errors import InputError
from pim.base.wording import counted, quoted
from pim.editing.edits import Edit
from pim.editing.parts import Activities, extent, part, part_name, way_to, without, wrapping
from pim.editing.requirement import Requirement
from pim.model.diagram import has_unique_labels
from pim.model.tree import Operator, ProcessTree
from pim.refinement.must_fit import Trace, check_must_fit


@dataclass(frozen=True)
class Lock:
    """A block that the miner places as it is. It may put a skip or a way back around it, unless these flags forbid."""

    block: ProcessTree
    required: bool = False
    once: bool = False


@dataclass(frozen=True)
class Acceptance:
    """A deviation that the analyst takes for normal."""

    detour: str  # its id
    sentence: str
    note: str = ""


@dataclass(frozen=True)
class Steering:
    locks: tuple[Lock, ...] = ()
    taken_out: tuple[str, ...] = ()
    # The model as the last edit left it, and the digest of the mined one under it. While the miner gives that one,
    # the analyst sees exactly what they made.
    model: ProcessTree | None = None
    mined: str = ""
    must_fit: float = 0.0  # percent of the cases
    must_fit_variants: tuple[Trace, ...] = ()
    accepted: tuple[Acceptance, ...] = ()
    changes: tuple[str, ...] = ()  # in words, the oldest first

    def __post_init__(self) -> None:
        check_must_fit(self.must_fit)
        pieces = ProcessTree(Operator.SEQUENCE, tuple(lock.block for lock in self.locks))
        if not has_unique_labels(pieces) or not pieces.activities.isdisjoint(self.taken_out):
            raise InputError("An activity can be in one locked block, once, or be taken out.")
        if not all(lock.block.activities for lock in self.locks):
            raise InputError("A locked block needs an activity.")
        if self.model and not has_unique_labels(self.model):
            raise InputError("The edited model has an activity more than once.")

    @property
    def has_edits(self) -> bool:
        return bool(self.locks or self.taken_out)

    @property
    def requirement(self) -> Requirement:
        return Requirement(self.must_fit, self.must_fit_variants)

    @property
    def locked(self) -> Activities:
        return frozenset().union(*(lock.block.activities for lock in self.locks))

    @property
    def summary(self) -> dict[str, str]:
        """Return the rows for a report's table of settings."""
        rows = {"Must fit": str(self.requirement), "Edited by hand": "yes" if self.has_edits else ""}
        return {name: text for name, text in rows.items() if text}

    def lock_around(self, activities: Activities) -> Lock | None:
        return next((lock for lock in self.locks if activities <= lock.block.activities), None)

    def acceptance(self, detour: str) -> Acceptance | None:
        return next((each for each in self.accepted if each.detour == detour), None)

    def locks_among(self, activities: Collection[str]) -> list[Lock]:
        """Return the locks as they apply to a log with these activities."""
        absent = self.locked.difference(activities)
        locks = (replace(lock, block=without(lock.block, absent)) for lock in self.locks)
        return [lock for lock in locks if lock.block.activities]

    def edit(self, edit: Edit, mined: ProcessTree) -> "Steering":
        """Record an edit and lock what it changed. `mined` is the miner's model under the one that was edited."""
        tree = edit.tree
        taken_out = sorted((edit.lifted | set(self.taken_out)) - tree.activities)
        kept, regions = [], [region & tree.activities for region in edit.edited]
        for lock in self.locks:
            if lock.block.activities & edit.lifted:
                regions.append((lock.block.activities - edit.lifted) & tree.activities)
            else:
                kept.append(lock)
        for region in filter(None, regions):
            kept = _with_lock(kept, tree, region, edit.required, edit.once)
        locks = tuple(_as_in(lock, tree) for lock in kept)
        return self._changed(edit.sentence, locks=locks, taken_out=tuple(taken_out), model=tree, mined=digest(mined))

    def lock(self, tree: ProcessTree, activities: Activities, mined: ProcessTree) -> "Steering":
        """Lock a block. If every case runs it, or none repeats it, that stays so."""
        outer = {node.operator for node in way_to(tree, activities) if node.activities != activities}
        required, once = outer.isdisjoint({Operator.CHOICE, Operator.LOOP}), Operator.LOOP not in outer
        sentence = f"Lock {part_name(part(tree, activities))}"
        return self.edit(Edit(sentence, tree, (activities,), required=required, once=once), mined)

    def unlock(self, lock: Lock) -> "Steering":
        """Give the block back to the miner at once, so that no later slider move removes its edits by surprise."""
        locks = tuple(other for other in self.locks if other != lock)
        return self._changed(f"Unlock {part_name(lock.block)}", locks=locks, model=None, mined="")

    def give_back(self, activity: str) -> "Steering":
        rest = tuple(name for name in self.taken_out if name != activity)
        return self._changed(f"Give {quoted(activity)} back to the miner", taken_out=rest, model=None, mined="")

    def require_share(self, percent: float) -> "Steering":
        sentence = f"Make {percent:g}% of the cases fit" if percent else "Require no share of the cases to fit"
        return self._changed(sentence, must_fit=float(percent))

    def require_variants(self, traces: Iterable[Trace]) -> "Steering":
        required = tuple(dict.fromkeys([*self.must_fit_variants, *traces]))
        if not (added := len(required) - len(self.must_fit_variants)):
            return self
        return self._changed(f"Make {counted(added, 'ticked variant')} fit", must_fit_variants=required)

    def release_variants(self) -> "Steering":
        return self._changed("Require no ticked variants to fit", must_fit_variants=())

    def require_nothing(self) -> "Steering":
        return self._changed("Require no cases to fit", must_fit=0.0, must_fit_variants=())

    def accept(self, acceptance: Acceptance) -> "Steering":
        others = (each for each in self.accepted if each.detour != acceptance.detour)
        return self._changed(f"Accept: {acceptance.sentence}", accepted=(*others, acceptance))

    def withdraw(self, acceptance: Acceptance) -> "Steering":
        others = tuple(each for each in self.accepted if each != acceptance)
        return self._changed(f"No longer accept: {acceptance.sentence}", accepted=others)

    def back_to_mined(self) -> "Steering":
        """Drop all edits, locks and required cases. Accepted deviations stay, as they do not change the model."""
        return Steering(accepted=self.accepted, changes=tuple(f"Accept: {each.sentence}" for each in self.accepted))

    def pinned_at(self, percentile: float, top_k: int | None) -> "Steering":
        """Show the edited model at these sliders, whichever refined model is found there.

        This is for edits that were saved with a model of an earlier search, whose digest no model has any more.
        """
        return replace(self, mined=position_mark(percentile, top_k)) if self.model else self

    def _changed(self, sentence: str, **fields: Any) -> "Steering":
        return replace(self, changes=(*self.changes, sentence), **fields)


UNSTEERED = Steering()


def digest(tree: ProcessTree) -> str:
    return hashlib.blake2b(json.dumps(tree.to_dict()).encode(), digest_size=8).hexdigest()


def position_mark(percentile: float, top_k: int | None) -> str:
    """Return what stands in the place of a digest once the edited model is pinned to a position of the sliders."""
    return f"refined at {percentile:g} and {top_k or 'all'}"


def _with_lock(locks: list[Lock], tree: ProcessTree, region: Activities, required: bool, once: bool) -> list[Lock]:
    """Add a lock. Overlapping locks merge around the smallest part that holds them; flags stay with their block."""
    whole = extent(tree, region)
    if whole != region:
        return _with_lock(locks, tree, whole, False, False)
    other = next((lock for lock in locks if lock.block.activities & whole), None)
    if other is None:
        return [*locks, Lock(part(tree, whole), required, once)]
    both = whole | (other.block.activities & tree.activities)
    if both != whole:
        required = once = False
    if both <= other.block.activities:
        required, once = required or other.required, once or other.once
    return _with_lock([lock for lock in locks if lock is not other], tree, both, required, once)


def _as_in(lock: Lock, tree: ProcessTree) -> Lock:
    """Return the lock without the flags that the edited model itself breaks."""
    if not (own := lock.block.activities & tree.activities):
        return lock
    _, optional, repeatable = wrapping(part(tree, extent(tree, own)))
    return Lock(lock.block, lock.required and not optional, lock.once and not repeatable)
