"""Random numbers for kernels. Each thread has its own generator."""

from __future__ import annotations

import numpy as np

from flowshop_xl.methods.search.compiled.arrays import Floats, RandomState
from flowshop_xl.methods.search.compiled.jit import inline

NOISES = 1024


def new_noise(random: RandomState) -> Floats:
    """Of options that are each lowered by one of these times the temperature, the least is a heat bath's."""
    return np.random.default_rng(int(random[0])).gumbel(size=NOISES)


def even_noise() -> Floats:
    """One of these times the temperature is the most that the Metropolis rule lets a move cost."""
    return -np.log((np.arange(NOISES) + 0.5) / NOISES)


@inline
def draw(random: RandomState, count: int) -> np.int64:
    """A number below ``count`` from the 64-bit linear congruential generator in ``random[0]``."""
    random[0] = random[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64((random[0] >> np.uint64(33)) * np.uint64(count) >> np.uint64(31))


@inline
def accepts(random: RandomState, worsening: float, temperature: float) -> bool:
    """The Metropolis rule."""
    return worsening <= 0 or draw(random, 2**30) < 2**30 * np.exp(-worsening / temperature)
