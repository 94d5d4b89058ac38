"""Where the sliders can stop, and which stops a visitor may go to next."""

# Steps get finer towards 100, where a model changes most.
PERCENTILES = [
    tenths / 10
    for tenths in (
        *range(0, 500, 50),
        *range(500, 800, 20),
        *range(800, 950, 10),
        *range(950, 980, 5),
        *range(980, 1001),
    )
]

Position = tuple[float, int | None]  # a percentile, and a top k or None for all activities


def ways_from(percentile: float, top_k: int | None, activities: int) -> list[list[Position]]:
    """The stops along each of the four ways that a slider can move, nearest first."""
    k = min(top_k or activities, activities)
    return [
        [(percentile, lower) for lower in range(k - 1, 0, -1)],
        [(lower, top_k) for lower in reversed(PERCENTILES) if lower < percentile],
        [(percentile, higher if higher < activities else None) for higher in range(k + 1, activities + 1)],
        [(higher, top_k) for higher in PERCENTILES if higher > percentile],
    ]
