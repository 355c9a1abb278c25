import numpy as np
import pytest

from ssoa_xl.allocation.dp.window import window_argmin, window_min


@pytest.mark.parametrize("seed", range(30))
def test_windows_against_plain_loops(seed):
    rng = np.random.default_rng(seed)
    length, count, stride = rng.integers(1, 40), rng.integers(1, 50), rng.integers(1, 4)
    values = rng.integers(0, 4, (2, length)).astype(float)
    values[:, rng.random(length) < 0.2] = np.inf
    windows = [range(start, length)[::stride][:count] for start in range(length)]
    first = [min(window, key=lambda at: tuple(values[:, at])) for window in windows]
    assert window_min(values[0], count, stride).tolist() == values[0, first].tolist()
    assert window_argmin(values, count, stride, np.zeros(2))[1].tolist() == first
