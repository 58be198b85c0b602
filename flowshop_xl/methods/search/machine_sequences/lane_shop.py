"""The shop as lanes time it: in 32 bits and in working time, either as it is or with each stage pooled."""

from __future__ import annotations

from functools import reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from flowshop_xl.methods.search.compiled.arrays import Floats, Ints, Times
from flowshop_xl.methods.search.compiled.lanes import ALL
from flowshop_xl.methods.search.machine_sequences.clocks import common_windows
from flowshop_xl.methods.search.machine_sequences.flat_shop import NONE, FlatShop
from flowshop_xl.methods.search.machine_sequences.working_time import (
    Stops,
    gathered,
    stops_of,
    time_within,
    windows_within,
)

LATEST = 2**30
# The clock that stops when every machine does.
SHOP_CLOCK = 1
MOST_FAMILIES, MOST_GAPS = 24, 4_000_000
FINEST_UNIT = 1 / 16
# In a pool: the share of its further machines that a changeover befalls, and of a job's time that delays it.
CHANGEOVER_SHARE, PASSAGE_SHARE = 0.3, 0.8
# In paces.
BLUR = 4
_NO_WINDOWS = np.zeros((0, 2), np.int64)


class LaneShop(NamedTuple):
    """A job's times are on the SHOP_CLOCK, a ``stage_clock`` runs within that, and a ``clock`` within that.

    ``work`` and ``trail`` are [machine][job], and ``gap`` is [machine][job][the family before]. Families
    count from 1, and 0 stands for no job. ``visits[stage][job]`` is all lanes or none. A job that finishes by
    ``in_time`` is not late. ``due`` includes downtime, and ``weight`` is for a unit of these times.
    """

    first_machine: Ints
    stage_clock: Ints
    clock: Ints
    stops: Stops
    blur: int
    unit: float
    opens: Times
    limit: Times
    work: Times
    trail: Times
    gap: Times
    family: Ints
    visits: Ints
    carry: Times
    release: Times
    in_time: Times
    due: Floats
    weight: Floats


def suits_lanes(shop: FlatShop) -> bool:
    """For a shop in lists."""
    return shop.machine_count * shop.job_count * (max(shop.families.of_job) + 2) <= MOST_GAPS


def lane_shop(shop: FlatShop) -> LaneShop | None:
    """For a shop in arrays. None if its times are too fine, or machines must choose among many families."""
    work, carry = np.array(shop.operations.work), np.array(shop.routes.carry)
    own = [_windows(shop, clock) for clock in shop.clock]
    gap, trail = _gaps(shop, own), np.array(shop.operations.trail)
    loads = (np.maximum(work, 0) + gap.max(axis=2) + trail).max(axis=0).sum()
    reach = int(loads) + int(shop.clocks.horizon) + int(max(shop.routes.release)) + int(carry.max())
    has_choice = shop.machine_count > shop.stage_count
    if reach * (shop.stage_count + 1) >= LATEST or (has_choice and gap.shape[2] > MOST_FAMILIES + 1):
        return None
    # Transport goes on while the shop stands still.
    common = _NO_WINDOWS if carry.max() > 0 else _common_windows(shop)
    stages = [_windows(shop, clock) for clock in shop.stage_clock]
    stage_of = np.repeat(np.arange(shop.stage_count), np.diff(shop.first_machine))
    calendars = [_NO_WINDOWS, common]

    def clock(outer: Ints, windows: Ints) -> int:
        calendars.append(windows_within(outer, windows))
        return len(calendars) - 1 if len(calendars[-1]) else 0

    stage_clock = [clock(common, windows) for windows in stages]
    clocks = [clock(stages[stage], windows) for stage, windows in zip(stage_of, own, strict=True)]
    opens = [time_within(windows, time) for windows, time in zip(own, shop.opens, strict=True)]
    limit = [time_within(stages[stage], time) for stage, time in zip(stage_of, shop.limit, strict=True)]
    return LaneShop(
        np.array(shop.first_machine),
        np.array(stage_clock),
        np.array(clocks),
        stops_of(calendars),
        0,
        1.0,
        _narrow(opens),
        _narrow(limit),
        _narrow(work),
        _narrow(trail),
        _narrow(gap),
        *_jobs(shop, carry, common, 1.0, 0),
    )


def pooled_shop(shop: FlatShop, makespan: int, pace: float) -> LaneShop:
    """Each stage is one machine with the capacity that all its machines have up to ``makespan``.

    No choice of machine then stirs up the times, and blurred nights and weekends leave no steps in the cost.
    """
    common, own = gathered(_common_windows(shop), pace), [_windows(shop, clock) for clock in shop.clock]
    span = np.array([min(shop.opens), max(makespan, min(shop.opens) + 1)])
    worked = [
        np.ptp(time_within(windows, np.minimum(span, limit)))
        for windows, limit in zip(own, shop.limit, strict=True)
    ]
    uptime = np.maximum(worked, 1) / max(1, np.ptp(time_within(common, span)))
    gaps = _gaps(shop, own)
    pools = [_pool(shop, slice(*ends), uptime, gaps) for ends in pairwise(shop.first_machine)]
    opens, work, trail, gap, passage = map(np.array, zip(*pools, strict=True))
    carry = np.maximum(shop.routes.carry, 0) + passage
    reach = (work + trail + gap.max(axis=2) + carry).sum() + shop.clocks.horizon + max(shop.routes.release)
    blur, unit = BLUR * pace, max(FINEST_UNIT, 2 * float(reach + opens.max()) / LATEST)
    no_clocks = np.zeros(shop.stage_count, np.int64)
    return LaneShop(
        np.arange(shop.stage_count + 1),
        no_clocks,
        no_clocks,
        stops_of([_NO_WINDOWS, (common / unit).astype(np.int64)]),
        int(blur / unit),
        unit,
        _narrow(time_within(common, opens) / unit),
        _narrow(no_clocks + LATEST),
        _narrow(work / unit),
        _narrow(trail / unit),
        _narrow(gap / unit),
        *_jobs(shop, carry, common, unit, blur),
    )


def _pool(
    shop: FlatShop, machines: slice, uptime: Floats, gaps: Ints
) -> tuple[int, Floats, Floats, Floats, Floats]:
    """When it opens, its work, trail and gap, and how much longer a job's passage is than its work."""
    times = np.array(shop.operations.work[machines], float)
    is_able, shares = times != NONE, uptime[machines]
    least = np.where(is_able.any(axis=0), np.where(is_able, times, np.inf).min(axis=0), 0)
    speeds = ((is_able * least).sum(axis=1) + 1) / ((is_able * times).sum(axis=1) + 1)
    capacity, count = shares @ speeds, shares.sum() / shares.max()
    trail = np.average(shop.operations.trail[machines], 0, shares) / shares.sum()
    lead = np.average(shop.operations.lead[machines], 0, shares)[:, None]
    changeover = (np.average(gaps[machines], 0, shares) - lead) * (1 + CHANGEOVER_SHARE * (count - 1))
    passage = PASSAGE_SHARE * np.maximum(least / shares.max() - least / capacity, 0)
    opens = int(np.average(shop.opens[machines], 0, shares))
    return opens, least / capacity, trail, (lead + changeover) / shares.sum(), passage


def _jobs(
    shop: FlatShop, carry: Ints | Floats, common: Ints, unit: float, blur: float
) -> tuple[Ints, Ints, Times, Times, Times, Floats, Floats]:
    due = np.array(shop.prices.due)
    return (
        np.array(shop.families.of_job) + 1,
        (np.array(shop.routes.least_load) != NONE) * np.int64(ALL),
        _narrow(carry / unit),
        _narrow(time_within(common, np.array(shop.routes.release)) / unit),
        _narrow((time_within(common, due) - blur) / unit),
        (due / unit).astype(np.float32),
        (np.array(shop.prices.weight) * unit).astype(np.float32),
    )


def _gaps(shop: FlatShop, own: list[Ints]) -> Ints:
    operations, families = shop.operations, shop.families
    changeover = np.array(families.changeover)[families.table].transpose(0, 2, 1)[:, families.of_job]
    free = np.array([time_within(*each) for each in zip(own, operations.free, strict=True)])
    first = free - free.min(axis=1, keepdims=True) + operations.first_gap
    return np.dstack([first, changeover + np.array(operations.lead)[:, :, None]])


def _windows(shop: FlatShop, clock: int) -> Ints:
    windows = np.column_stack([shop.clocks.starts[clock], shop.clocks.ends[clock]])
    return windows[abs(windows[:, 0]) < shop.never]


def _common_windows(shop: FlatShop) -> Ints:
    stages = (_windows(shop, clock).tolist() for clock in set(shop.stage_clock))
    return np.array(reduce(common_windows, stages), np.int64).reshape(-1, 2)


def _narrow(times: object) -> Times:
    return np.ascontiguousarray(np.clip(np.rint(np.array(times)), -LATEST, LATEST), np.int32)
