"""Keeps the test run short."""

import gc
import os
from pathlib import Path

# One worker starts at the top and one in the middle. The commands come last, when their kernels are cached.
RANKS = {"methods": -1, "batch": 1, "cli": 1, "compatibility": 1, "excel": 1}
TESTS = Path(__file__).parent


def pytest_configure():
    # Container images often set this, and each command that a test starts would parse the package again.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    # numba leaves a large heap, which every full collection walks.
    gc.set_threshold(50_000)


def pytest_collection_modifyitems(items):
    """Orders the tests so that two workers seldom wait for each other's compiling."""
    items.sort(key=_rank)


def _rank(item):
    return RANKS.get(item.path.relative_to(TESTS).parts[0], 0) if item.path.is_relative_to(TESTS) else 0
