"""Orders the tests so that two workers seldom wait for each other's compiling."""

from pathlib import Path

# One worker starts at the top and one in the middle. The commands come last, when their kernels are cached.
RANKS = {"methods": -1, "batch": 1, "cli": 1, "compatibility": 1, "excel": 1}
TESTS = Path(__file__).parent


def pytest_collection_modifyitems(items):
    items.sort(key=_rank)


def _rank(item):
    return RANKS.get(item.path.relative_to(TESTS).parts[0], 0) if item.path.is_relative_to(TESTS) else 0
