"""Choosing among the models of a sweep."""

from collections.abc import Sequence

from pim.evaluation.sweep import Point

NEGLIGIBLE_F_SCORE = 0.01
COVERAGE_SHARE = 0.96


def pareto_front(points: Sequence[Point], quality: str = "f_score", complexity: str = "size") -> list[Point]:
    """Return the models that no other matches on both measures and beats on one, simplest first."""
    front: list[Point] = []
    for point in sorted(points, key=lambda point: (point.measure(complexity), -point.measure(quality))):
        ties = front and all(point.measure(name) == front[-1].measure(name) for name in (quality, complexity))
        if not front or ties or point.measure(quality) > front[-1].measure(quality):
            front.append(point)
    return front


def true_front(points: Sequence[Point]) -> list[Point]:
    """Return the front of F-score against size among the models that make no false statement."""
    return pareto_front([point for point in points if not point.false_statements])


def knee(points: Sequence[Point]) -> Point | None:
    """Return the true model that lies highest above the line between the ends of the true models' front, if any is.

    A few tasks in a row are perfectly precise, so they score well while they explain little. The knee is therefore
    sought among the models that cover nearly as many events as any true one with nearly the best F-score.
    """
    if not (front := true_front(points)):
        return None
    first, last = front[0], front[-1]
    true = (each.accuracy for each in points if not each.false_statements)
    best = [each for each in true if each.f_score >= last.accuracy.f_score - NEGLIGIBLE_F_SCORE]
    floor = COVERAGE_SHARE * max(each.event_coverage for each in best)
    gain_per_node = (last.accuracy.f_score - first.accuracy.f_score) / max(1, last.size - first.size)
    candidates = true_front([point for point in points if point.accuracy.event_coverage >= floor])
    return max(candidates, key=lambda point: (point.accuracy.f_score - gain_per_node * point.size, point.size))


def best_within(points: Sequence[Point], nodes: int) -> Point | None:
    """Return the true model with the highest F-score among those of at most this size, if there is one."""
    return next((point for point in reversed(true_front(points)) if point.size <= nodes), None)


def why_no_suggestion(points: Sequence[Point], nodes: int | None) -> str:
    if not (front := true_front(points)):
        return "Every model of PIM as published makes a false statement about this log. The refined ones make none."
    return f"No setting gives a true model of at most {nodes} nodes; the smallest has {front[0].size}."
