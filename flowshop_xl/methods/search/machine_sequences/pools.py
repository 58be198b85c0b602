"""Each stage as a pool: one channel, or a few equal ones, with the capacity of all its machines."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from flowshop_xl.methods.search.compiled.arrays import Floats, Ints
from flowshop_xl.methods.search.machine_sequences.flat_shop import NONE, FlatShop
from flowshop_xl.methods.search.machine_sequences.working_time import time_within, windows_of

# The share of a channel's further machines that a changeover befalls, and of a job's time that delays it.
CHANGEOVER_SHARE, PASSAGE_SHARE = 0.3, 0.8
# Among channels: how much the job just before says of a changeover, and what a family's return costs.
PREDECESSOR_SHARE, RETURN_SHARE, RETURN_SHARE_PER_CHANNEL = 0.5, 1.01, 0.09


class Pools(NamedTuple):
    """By stage: when it ``opens``, and by job what ``LaneShop`` has for a machine.

    So many ``channels`` share its capacity. A job is out ``passage`` later than its work would have it.
    """

    channels: Ints
    opens: Ints
    work: Floats
    trail: Floats
    gap: Floats
    passage: Floats


def pools_of(shop: FlatShop, makespan: int, common: Ints, most_channels: int = 1) -> Pools:
    """In the working time that the ``common`` windows leave, and with the capacity up to ``makespan``."""
    own = [windows_of(shop, clock) for clock in shop.clock]
    span = np.array([min(shop.opens), max(makespan, min(shop.opens) + 1)])
    worked = [
        np.ptp(time_within(windows, np.minimum(span, limit)))
        for windows, limit in zip(own, shop.limit, strict=True)
    ]
    uptime, gaps = np.maximum(worked, 1) / max(1, np.ptp(time_within(common, span))), gaps_of(shop, own)
    pools = [_pool(shop, slice(*ends), uptime, gaps, most_channels) for ends in pairwise(shop.first_machine)]
    return Pools(*map(np.array, zip(*pools, strict=True)))


def gaps_of(shop: FlatShop, own: list[Ints]) -> Ints:
    """[machine][job][the family before], for machines with these windows. Family 0 stands for no job."""
    operations, families = shop.operations, shop.families
    changeover = np.array(families.changeover)[families.table].transpose(0, 2, 1)[:, families.of_job]
    free = np.array([time_within(*each) for each in zip(own, operations.free, strict=True)])
    first = free - free.min(axis=1, keepdims=True) + operations.first_gap
    return np.dstack([first, changeover + np.array(operations.lead)[:, :, None]])


def _pool(
    shop: FlatShop, machines: slice, uptime: Floats, gaps: Ints, most_channels: int
) -> tuple[int, int, Floats, Floats, Floats, Floats]:
    times = np.array(shop.operations.work[machines], float)
    is_able, shares = times != NONE, uptime[machines]
    least = np.where(is_able.any(axis=0), np.where(is_able, times, np.inf).min(axis=0), 0)
    speeds = ((is_able * least).sum(axis=1) + 1) / ((is_able * times).sum(axis=1) + 1)
    count = shares.sum() / shares.max()
    channels = min(round(count), most_channels)
    capacity, uptime_a_channel = shares @ speeds / channels, shares.sum() / channels
    trail = np.average(shop.operations.trail[machines], 0, shares) / uptime_a_channel
    lead = np.average(shop.operations.lead[machines], 0, shares)[:, None]
    changeover = (np.average(gaps[machines], 0, shares) - lead) * (
        1 + CHANGEOVER_SHARE * (count / channels - 1)
    )
    if channels > 1:
        changeover = _among_channels(changeover, np.array(shop.families.of_job) + 1, channels)
    passage = PASSAGE_SHARE * np.maximum(least / shares.max() - least / capacity, 0)
    opens = int(np.average(shop.opens[machines], 0, shares))
    return channels, opens, least / capacity, trail, (lead + changeover) / uptime_a_channel, passage


def _among_channels(changeover: Floats, family: Ints, channels: int) -> Floats:
    """A job's machine seldom had the job just before it, so its changeovers are drawn towards their mean."""
    columns = np.arange(changeover.shape[1])
    others = np.bincount(family, minlength=len(columns)) * (columns != family[:, None])
    mean = (changeover * others).sum(axis=1, keepdims=True) / np.maximum(1, others.sum(axis=1, keepdims=True))
    drawn = mean + PREDECESSOR_SHARE / channels * (changeover - mean)
    return np.where(others, drawn * (RETURN_SHARE + RETURN_SHARE_PER_CHANNEL * channels), changeover)
