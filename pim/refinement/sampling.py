"""A small log that stands for a large one."""

import numpy as np

from pim.log.variants import Variants


def sample(variants: Variants, events: int) -> Variants:
    """Draw variants with about this many events. Frequent ones keep their counts; some rare ones stand for all.

    It is a systematic sample with chances in proportion to the counts, so it needs no random numbers.
    """
    counts, lengths = variants.counts, variants.lengths
    if lengths.sum() <= events:
        return variants
    low, stride = 1, variants.case_count
    while low < stride:  # the smallest stride, in cases, at which the sample is small enough
        middle = (low + stride) // 2
        if np.minimum(counts, middle) @ lengths <= events * middle:
            stride = middle
        else:
            low = middle + 1
    reach = np.cumsum(np.minimum(counts, stride)) + stride // 2
    chosen = np.flatnonzero(np.diff(reach // stride, prepend=0))
    if not lengths[chosen].any():  # a few very long traces among empty ones
        return variants
    return variants.take(chosen, np.maximum(counts[chosen], stride))
