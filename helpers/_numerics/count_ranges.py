"""A run of consecutive counts for each part, laid end to end so that one array call serves them all."""

from collections.abc import Callable, Iterator

import numpy as np

from helpers._checks import Floats, Ints

_BATCH = 200_000  # counts worked out at a time, which bounds the memory


def flat(first: Ints, lengths: Ints) -> tuple[Ints, Ints]:
    """Return the part and the count of every entry. The caller sees to it that they fit in memory."""
    sizes = lengths.astype(np.intp)  # a 32-bit NumPy repeats by nothing wider
    part = np.repeat(np.arange(len(sizes)), sizes)
    return part, np.arange(len(part)) + np.repeat(first - (np.cumsum(sizes) - sizes), sizes)


def each(
    formula: Callable[[Ints, Floats, Floats], Floats],
    first: Ints,
    lengths: Ints,
    means: Floats,
    ratios: Floats,
) -> Iterator[Floats]:
    """Yield, part by part, `formula(count, mean, ratio)` at `lengths` counts from the `first`."""
    breaks = np.flatnonzero(np.diff(np.cumsum(lengths) // _BATCH)) + 1
    for batch in np.split(np.arange(len(lengths)), breaks):
        part, counts = flat(first[batch], lengths[batch])
        values = formula(counts, means[batch][part], ratios[batch][part])
        for end, length in zip(np.cumsum(lengths[batch]).tolist(), lengths[batch].tolist(), strict=True):
            yield values[end - length : end]
