"""Changes to the jobs that machines take next. Weighing one costs only as much as the jobs moved.

Paths that come in behind the change weigh the same either way, and are left out.
"""

from __future__ import annotations

from itertools import permutations
from math import inf, sqrt
from typing import NamedTuple, TypeAlias

import numpy as np

from flowshop_xl.methods.search.compiled.chance import NOISES, draw
from flowshop_xl.methods.search.machine_sequences.chains import Chains, weight_into
from flowshop_xl.methods.search.machine_sequences.sharing_ways import NEITHER, OTHER, OWN, XY, YX, X, Y
from flowshop_xl.methods.search.machine_sequences.stretches import (
    Front,
    Stretch,
    later_front,
    next_front,
    on_machine,
    relink,
    stretch_from,
    stretch_to,
    weight_onward,
)

# One stretch in so many is a batch.
BATCH_ODDS = 8
# A job's family is sought among so many jobs after it.
FAMILY_REACH = 8
_ORDERS = np.array(list(permutations(range(3))))
_Weights: TypeAlias = tuple[float, ...]


class _Chance(NamedTuple):
    """Whether the stretches x and y are batches, a toss of a coin, and a ``start`` in the noise."""

    x: bool
    y: bool
    toss: int
    start: int


class _Heads(NamedTuple):
    x: Front
    y: Front
    xy: Front
    yx: Front


def swap_next_two(chains: Chains, machine: int, heat: float) -> None:
    kind, chance = chains.kind[machine], _chance(chains)
    x = stretch_from(chains, kind, chains.next_job[machine], chance.x)
    if x.rest == len(chains.following) - 1:
        return
    y = stretch_from(chains, kind, x.rest, chance.y)
    heads = _heads(chains, machine, x, y)
    change = _whole(chains, kind, heads.yx, y.rest) - _whole(chains, kind, heads.xy, y.rest)
    if change < heat * (chains.noise[chance.start] - chains.noise[chance.start + 1]):
        chains.next_job[machine] = _relink_head(chains, machine, YX, x, y, y.rest)


def reorder_three(chains: Chains, machine: int, heat: float) -> None:
    """Draws among the orders of the next stretch, the jobs up to more of its family, and a stretch there."""
    kind, chance = chains.kind[machine], _chance(chains)
    x = stretch_from(chains, kind, chains.next_job[machine], chance.x)
    last = _job_beside(chains, x.rest, chains.family[x.first], chance.toss)
    if chains.following[last] == len(chains.following) - 1:
        return
    y = stretch_from(chains, kind, chains.following[last], chance.y)
    parts, chosen, lowest = (x, stretch_to(chains, kind, x.rest, last), y), 0, inf
    for way in range(len(_ORDERS)):
        front = next_front(chains, machine, parts[_ORDERS[way][0]])
        for place in range(1, 3):
            front = later_front(chains, kind, front, parts[_ORDERS[way][place]])
        score = _whole(chains, kind, front, y.rest) - heat * chains.noise[chance.start + way]
        chosen, lowest = way if score < lowest else chosen, score if score < lowest else lowest
    if chosen:
        chain = y.rest
        for place in range(2, -1, -1):
            chain = relink(chains, machine, parts[_ORDERS[chosen][place]], chain)
        chains.next_job[machine] = chain


def share_next(chains: Chains, one: int, other: int, heat: float, trust: float) -> None:
    """Draws among the twelve ways to share out two machines' next stretches and the chains behind them.

    ``trust`` is how far later moves are counted on to even out the two machines again.
    """
    kind, chance = chains.kind[one], _chance(chains)
    x = stretch_from(chains, kind, chains.next_job[one], chance.x)
    y = stretch_from(chains, chains.kind[other], chains.next_job[other], chance.y)
    own = _heads(chains, one, x, on_machine(chains, one, chains.kind[other], y))
    theirs = _heads(chains, other, on_machine(chains, other, kind, x), y)
    ways = _ways(own, _ends(chains, one, own, x.rest), theirs, _ends(chains, other, theirs, y.rest), trust)
    chosen, lowest = _drawn(chains, ways, heat, chance.start)
    both = chains.bit[one] | chains.bit[other]
    if (
        kind == chains.kind[other]
        and chains.able_for_all[x.rest] & chains.able_for_all[y.rest] & both == both
    ):
        ways = _ways(
            own, _ends(chains, one, own, y.rest), theirs, _ends(chains, other, theirs, x.rest), trust
        )
        crossed, score = _drawn(chains, ways, heat, chance.start + len(ways))
        chosen = len(ways) + crossed if score < lowest else chosen
    if chosen:
        own_rest, their_rest = (y.rest, x.rest) if chosen >= len(ways) else (x.rest, y.rest)
        chains.next_job[one] = _relink_head(chains, one, OWN[chosen] % 5, x, y, own_rest)
        chains.next_job[other] = _relink_head(chains, other, OTHER[chosen] % 5, x, y, their_rest)


def _chance(chains: Chains) -> _Chance:
    start, shapes = divmod(draw(chains.random, 2 * BATCH_ODDS**2 * (NOISES - len(OWN))), 2 * BATCH_ODDS**2)
    return _Chance(shapes % BATCH_ODDS == 0, shapes < 2 * BATCH_ODDS, shapes // BATCH_ODDS % 2, start)


def _job_beside(chains: Chains, job: int, family: int, skipped: int) -> int:
    """From ``job`` on, one after which the family would have a like neighbour, or the one past the last."""
    for _ in range(FAMILY_REACH):
        later = chains.following[job]
        is_alike = (chains.family[job] == family) | (chains.family[later] == family)
        skipped -= is_alike & (chains.unit[job] != chains.unit[later])
        if skipped < 0:
            return job
        job = later
    return len(chains.following) - 1


def _heads(chains: Chains, machine: int, x: Stretch, y: Stretch) -> _Heads:
    kind, with_x, with_y = (
        chains.kind[machine],
        next_front(chains, machine, x),
        next_front(chains, machine, y),
    )
    return _Heads(with_x, with_y, later_front(chains, kind, with_x, y), later_front(chains, kind, with_y, x))


def _whole(chains: Chains, kind: int, front: Front, chain: int) -> float:
    return front.gone + weight_onward(chains, kind, front, chain)


def _ends(chains: Chains, machine: int, heads: _Heads, chain: int) -> _Weights:
    """The weight of the paths that go on into the chain with no head, and after each."""
    kind = chains.kind[machine]
    return (
        weight_into(chains, machine, chain) * chains.onward[chain],
        weight_onward(chains, kind, heads.x, chain),
        weight_onward(chains, kind, heads.y, chain),
        weight_onward(chains, kind, heads.xy, chain),
        weight_onward(chains, kind, heads.yx, chain),
    )


def _ways(own: _Heads, own_ends: _Weights, theirs: _Heads, their_ends: _Weights, trust: float) -> _Weights:
    """In the order of ``sharing_ways``."""
    return (
        own.x.gone + theirs.y.gone + _together(own_ends[X], their_ends[Y], trust),
        own.y.gone + theirs.x.gone + _together(own_ends[Y], their_ends[X], trust),
        own.xy.gone + _together(own_ends[XY], their_ends[NEITHER], trust),
        own.yx.gone + _together(own_ends[YX], their_ends[NEITHER], trust),
        theirs.xy.gone + _together(own_ends[NEITHER], their_ends[XY], trust),
        theirs.yx.gone + _together(own_ends[NEITHER], their_ends[YX], trust),
    )


def _together(one: float, other: float, trust: float) -> float:
    """Shifting work between machines keeps the product of their weights, so evened out each has its root."""
    return (1 - trust) * (one + other) + 2 * trust * sqrt(one * other) if trust else one + other


def _drawn(chains: Chains, ways: _Weights, heat: float, start: int) -> tuple[int, float]:
    chosen, lowest = 0, inf
    for way, weight in enumerate(ways):
        score = weight - heat * chains.noise[start + way]
        chosen, lowest = way if score < lowest else chosen, score if score < lowest else lowest
    return chosen, lowest


def _relink_head(chains: Chains, machine: int, head: int, x: Stretch, y: Stretch, chain: int) -> int:
    """``y`` is past the last job where its machine has none left."""
    if head in (Y, XY):
        chain = relink(chains, machine, y, chain)
    if head in (X, XY, YX):
        chain = relink(chains, machine, x, chain)
    return relink(chains, machine, y, chain) if head == YX else chain
