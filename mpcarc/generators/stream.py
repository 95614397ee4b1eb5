"""Random numbers that are the same under every version of NumPy."""

import numpy as np

from mpcarc.arrays import Floats, Ints
from mpcarc.errors import InputError, whole


class Stream:
    """Uniform numbers in [0, 1). NumPy promises the bits of PCG64, but not what ``Generator`` makes of them.

    >>> Stream(0).uniform(2).round(6).tolist()
    [0.636962, 0.269787]
    """

    def __init__(self, seed: int) -> None:
        self._bits = np.random.PCG64(whole("seed", seed, least=0))

    def uniform(self, count: int) -> Floats:
        """The next ``count`` numbers."""
        return (self._bits.random_raw(count) >> np.uint64(11)) * 2.0**-53

    def below(self, limit: int, count: int) -> Ints:
        """The next ``count`` numbers, as whole ones from 0 to ``limit - 1``."""
        return (limit * self.uniform(count)).astype(np.int64)


def check_shares(**shares: float) -> None:
    """Refuse anything but numbers from 0 to 1."""
    for name, value in shares.items():
        if not 0 <= value <= 1:
            raise InputError(f"{name} is {value!r}; give a share from 0 to 1, such as 0.2")
