"""Figures of a run's final state, for the verification and the tests."""

from typing import Any

import numpy as np


def cell_means(table: Any, name: str) -> Any:
    """Of a column of final.csv."""
    cells, weights = table["cell"].astype(int), table["weight"]
    return np.bincount(cells, weights * table[name]) / np.bincount(cells, weights)


def overshoot(means: Any, exact: Any) -> float:
    """Over the range of the exact values."""
    return float(max(means.max() - exact.max(), exact.min() - means.min(), 0.0) / np.ptp(exact))
