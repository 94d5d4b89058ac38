"""pm4py's Inductive Miner, whose tree fits every trace that it is given."""

from collections import Counter

from pim.conformance.statements import false_statements
from pim.conformance.statements.evidence import common_activities
from pim.log.variants import Variants
from pim.model.pm4py_trees import from_pm4py
from pim.model.tree import ProcessTree, combine, leaf

INDUCTIVE_EVENTS = 20_000  # more can take it minutes, and its tree then allows nearly anything


def inductive_tree(variants: Variants) -> ProcessTree:
    from pm4py.algo.discovery.inductive.dtypes.im_ds import IMDataStructureUVCL
    from pm4py.algo.discovery.inductive.variants.im import IMUVCL

    # It goes through sets of activities, whose order is the same in every process only if they are numbers.
    code = {name: index for index, name in enumerate(variants.activities)}
    traces = Counter(tuple(code[name] for name in variants.trace(variant)) for variant in range(len(variants)))
    return _named(from_pm4py(IMUVCL({}).apply(IMDataStructureUVCL(traces), {})), variants.activities)


def is_true_to(variants: Variants, tree: ProcessTree) -> bool:
    return tree.activities.issuperset(common_activities(variants)) and not false_statements(variants, tree)


def _named(tree: ProcessTree, activities: tuple[str, ...]) -> ProcessTree:
    if tree.operator:
        return combine(tree.operator, *(_named(child, activities) for child in tree.children))
    return tree if tree.label is None else leaf(activities[int(tree.label)])
