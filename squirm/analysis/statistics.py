"""Error bars for samples that depend on each other."""

import numpy as np

from squirm.errors import SetupError
from squirm.model import checks

BLOCKS = 8


def block_average(series: np.ndarray, blocks: int = BLOCKS) -> tuple[float, float]:
    """The mean, and its standard error from the scatter of so many consecutive stretches.

    The error is right if each stretch is longer than the series' memory.
    """
    if len(series) < checks.whole("blocks", blocks, 2):
        raise SetupError(
            f"{len(series)} samples cannot make {blocks} blocks. Run longer, or write more frames."
        )
    means = [part.mean() for part in np.array_split(np.asarray(series), blocks)]
    return float(np.mean(series)), float(np.std(means, ddof=1) / np.sqrt(blocks))
