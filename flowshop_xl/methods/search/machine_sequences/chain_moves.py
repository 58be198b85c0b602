"""Changes to the jobs that machines take next. Weighing one costs only as much as the jobs moved."""

from __future__ import annotations

from math import inf
from typing import NamedTuple

from flowshop_xl.methods.search.compiled.chance import NOISES, draw
from flowshop_xl.methods.search.machine_sequences.chains import Chains, link, weight_between, weight_into
from flowshop_xl.methods.search.machine_sequences.sharing_ways import NEITHER, OTHER, OWN, XY, YX, X, Y

# One draw gives the shapes of two stretches, and a place in the noise. So many shapes are of these sorts.
_SHAPES, BATCH, LONGER = 32, 10, 5
_CHANCES = _SHAPES**2 * (NOISES - 12)


class _Stretch(NamedTuple):
    """The weight of paths ``through`` it on the machine, ``coming`` in, ``going`` out, and ``crossing``."""

    first: int
    last: int
    rest: int
    able: int
    through: float
    coming: float
    going: float
    crossing: float


class _Chain(NamedTuple):
    first: int
    onward: float
    behind: float


class _Heads(NamedTuple):
    neither: _Chain
    x: _Chain
    y: _Chain
    xy: _Chain
    yx: _Chain


def swap_next_two(chains: Chains, machine: int, heat: float) -> None:
    kind, chance = chains.kind[machine], draw(chains.random, _CHANCES)
    x = _stretch(chains, kind, chains.next_job[machine], chance % _SHAPES)
    if x.rest == len(chains.following) - 1:
        return
    y, start = _stretch(chains, kind, x.rest, chance // _SHAPES % _SHAPES), chance // _SHAPES**2
    swapped = _joined(chains, kind, y, _joined(chains, kind, x, _chain(chains, y.rest)))
    change = _weight(chains, machine, swapped) - _weight(chains, machine, _chain(chains, x.first))
    if change < heat * (chains.noise[start] - chains.noise[start + 1]):
        chains.next_job[machine] = _relink(chains, machine, YX, x, y, y.rest)


def share_next(chains: Chains, one: int, other: int, heat: float) -> None:
    """Draws among the twelve ways to share out two machines' next stretches and the chains behind them."""
    kind, ends, chance = chains.kind[one], chains.ends, draw(chains.random, _CHANCES)
    x = _stretch(chains, kind, chains.next_job[one], chance % _SHAPES)
    y = _stretch(chains, kind, chains.next_job[other], chance // _SHAPES % _SHAPES)
    both = chains.bit[one] | chains.bit[other]
    able = chains.able_for_all[x.first] & chains.able_for_all[y.first]
    if kind == chains.kind[other] and able & both == both:
        ways, after_x, after_y = 12, _heads(chains, kind, x, y, x.rest), _heads(chains, kind, x, y, y.rest)
        _weigh_heads(chains, one, after_x, 0)
        _weigh_heads(chains, one, after_y, 5)
        _weigh_heads(chains, other, after_x, 10)
        _weigh_heads(chains, other, after_y, 15)
    else:
        ways = 6
        for side in range(2):
            machine, rest = (other, y.rest) if side else (one, x.rest)
            own_x = _barred_from(chains, machine, x.first, chance % _SHAPES)
            own_y = _barred_from(chains, machine, y.first, chance // _SHAPES % _SHAPES)
            _weigh_heads(chains, machine, _heads(chains, chains.kind[machine], own_x, own_y, rest), 15 * side)
    start, present = chance // _SHAPES**2, ends[X] + ends[15 + Y]
    chosen, lowest = 0, present - heat * chains.noise[start]
    for way in range(1, ways):
        score = ends[OWN[way]] + ends[OTHER[way]] - heat * chains.noise[start + way]
        chosen = way if score < lowest else chosen
        lowest = score if score < lowest else lowest
    if chosen:
        own, theirs = OWN[chosen], OTHER[chosen]
        chains.next_job[one] = _relink(chains, one, own % 5, x, y, y.rest if own >= 5 else x.rest)
        chains.next_job[other] = _relink(chains, other, theirs % 5, x, y, x.rest if own >= 5 else y.rest)


def _heads(chains: Chains, kind: int, x: _Stretch, y: _Stretch, rest: int) -> _Heads:
    bare = _chain(chains, rest)
    with_x, with_y = _joined(chains, kind, x, bare), _joined(chains, kind, y, bare)
    return _Heads(bare, with_x, with_y, _joined(chains, kind, x, with_y), _joined(chains, kind, y, with_x))


def _weigh_heads(chains: Chains, machine: int, heads: _Heads, at: int) -> None:
    into_x, into_y = weight_into(chains, machine, heads.x.first), weight_into(chains, machine, heads.y.first)
    chains.ends[at + NEITHER] = _weight(chains, machine, heads.neither)
    chains.ends[at + X] = heads.x.behind + into_x * heads.x.onward
    chains.ends[at + Y] = heads.y.behind + into_y * heads.y.onward
    chains.ends[at + XY] = heads.xy.behind + into_x * heads.xy.onward
    chains.ends[at + YX] = heads.yx.behind + into_y * heads.yx.onward


def _stretch(chains: Chains, kind: int, first: int, shape: int) -> _Stretch:
    """By its ``shape``, it runs to the end of its family's batch, or a few jobs on. No block is cut."""
    past, job, able, later = len(chains.following) - 1, first, chains.able[first], chains.following[first]
    family = chains.family[job] if shape < BATCH and chains.changeover.shape[1] > 2 else -1
    more = 1 + shape % 2 if shape >= _SHAPES - LONGER else 0
    through = chains.factor[kind][job]
    coming = chains.before[kind][job] * through
    going, crossing = through * chains.after[kind][job], coming * chains.after[kind][job]
    while (later != past) & (
        (more > 0) | (chains.family[later] == family) | (chains.unit[later] == chains.unit[job])
    ):
        between, factor = weight_between(chains, kind, job, later), chains.factor[kind][later]
        job, later, more, able = later, chains.following[later], more - 1, able & chains.able[later]
        through, coming = through * between * factor, (coming * between + chains.before[kind][job]) * factor
        going, crossing = (
            going + through * chains.after[kind][job],
            crossing + coming * chains.after[kind][job],
        )
    return _Stretch(first, job, later, able, through, coming, going, crossing)


def _barred_from(chains: Chains, machine: int, first: int, shape: int) -> _Stretch:
    """The stretch on this machine, with no finite weight if the machine cannot take it."""
    own = _stretch(chains, chains.kind[machine], first, shape)
    crossing = own.crossing if own.able & chains.bit[machine] else inf
    return _Stretch(first, own.last, own.rest, own.able, own.through, own.coming, own.going, crossing)


def _chain(chains: Chains, first: int) -> _Chain:
    return _Chain(first, chains.onward[first], chains.behind[first])


def _joined(chains: Chains, kind: int, stretch: _Stretch, chain: _Chain) -> _Chain:
    onward = chain.onward * weight_between(chains, kind, stretch.last, chain.first)
    behind = chain.behind + stretch.coming * onward + stretch.crossing
    return _Chain(stretch.first, stretch.through * onward + stretch.going, behind)


def _weight(chains: Chains, machine: int, chain: _Chain) -> float:
    return chain.behind + weight_into(chains, machine, chain.first) * chain.onward


def _relink(chains: Chains, machine: int, head: int, x: _Stretch, y: _Stretch, rest: int) -> int:
    """Gives the new chain. ``y`` is past the last job where its machine has none left."""
    count = 0
    for part in range(2 if head >= XY else min(head, 1)):
        stretch = x if (head in (X, XY)) != (part == 1) else y
        job = stretch.first
        while job != stretch.rest:
            chains.spare[count], job = job, chains.following[job]
            count += 1
    for place in range(count - 1, -1, -1):
        link(chains, machine, chains.spare[place], rest)
        rest = chains.spare[place]
    return rest
