"""Seeded random edits, of all the kinds that the form offers."""

from pim.editing import edits, menu
from pim.editing.edits import Place


def random_part(rng, tree):
    """Small ones are the most likely, as they are for an analyst."""
    scopes = menu.scopes(tree, frozenset([rng.choice(sorted(tree.activities))]))
    return scopes[min(int(rng.expovariate(0.8)), len(scopes) - 1)]


def random_edit(rng, tree, variants):
    part, place = random_part(rng, tree), rng.choice(list(Place))
    options = list(menu.direct_edits(tree, part, variants).values())
    if targets := list(menu.targets(tree, part)):
        options.append(edits.move(tree, part, place, rng.choice(targets)))
    if outside := sorted(set(variants.activities) - tree.activities):
        options.append(edits.bring_in(tree, (rng.choice(outside),), place, part))
    return rng.choice(options)


def random_change(rng, steering, tree, mined, variants):
    """The steering after an edit or a lock, and the model that the analyst expects to see."""
    if rng.random() < 0.25:
        return steering.lock(tree, random_part(rng, tree), mined), tree
    edit = random_edit(rng, tree, variants)
    return steering.edit(edit, mined), edit.tree
