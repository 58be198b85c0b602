"""Annealing over the sequence of a bottleneck. Most moves are turned down on an estimate, untimed."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from flowshop_xl.methods.search.compiled.arrays import Floats, RandomState, aligned
from flowshop_xl.methods.search.compiled.chance import NOISES, draw
from flowshop_xl.methods.search.machine_sequences.bottleneck import STEP_BITS, Bottleneck
from flowshop_xl.methods.search.machine_sequences.rows import IntRow
from flowshop_xl.methods.search.machine_sequences.sequence_edits import trade_stretches
from flowshop_xl.methods.search.machine_sequences.sequence_moves import run_edge
from flowshop_xl.methods.search.machine_sequences.translation import ARRAYS

# In per cent of the moves: a batch or a part of one, to anywhere, and to jobs of the same family.
BATCH, FAR, TO_FAMILY = 20, 40, 30
NEAR_PLACES = 40


class BottleneckWalk(NamedTuple):
    """By place: the ``sequence``, with an end on either side, its ``out``, and running sums.

    They are of the ``cost``, and of its ``slope`` over time. A move may cost a ``leeway``, in temperatures.
    """

    sequence: IntRow
    out: IntRow
    cost: Floats
    slope: Floats
    random: RandomState
    leeway: Floats
    spare: IntRow


def new_bottleneck_walk(stage: Bottleneck, random: RandomState) -> BottleneckWalk:
    places = len(stage.jobs) + 2
    return BottleneckWalk(
        ARRAYS.row(places),
        ARRAYS.row(places),
        aligned((places,), np.float64),
        aligned((places,), np.float64),
        random,
        -np.log((np.arange(NOISES) + 0.5) / NOISES),
        ARRAYS.row(places),
    )


def anneal_bottleneck(
    stage: Bottleneck, walk: BottleneckWalk, low: int, high: int, moves: int, temperature: float
) -> float:
    """Moves the jobs from place ``low`` up to ``high``. Gives the mean cost on the way."""
    last, total = len(stage.jobs), 0.0
    _retime(stage, walk, 1, last + 1)
    for _ in range(moves):
        total += walk.cost[last]
        at, middle, end = _draw_trade(stage, walk, low, high)
        allowed = temperature * walk.leeway[draw(walk.random, NOISES)]
        if low <= at < middle < end <= high and _estimate(stage, walk, at, middle, end) < allowed:
            allowed += walk.cost[last]
            _trade(stage, walk, at, middle, end)
            if walk.cost[last] > allowed:
                _trade(stage, walk, at, at + end - middle, end)
    return (total + walk.cost[last]) / (moves + 1)


def _trade(stage: Bottleneck, walk: BottleneckWalk, at: int, middle: int, end: int) -> None:
    trade_stretches(walk.sequence, walk.spare, at, middle - at, middle, end - middle)
    _retime(stage, walk, at, end)


def _draw_trade(stage: Bottleneck, walk: BottleneckWalk, low: int, high: int) -> tuple[int, int, int]:
    """The ends of two stretches side by side. No block is cut, nor a batch of another family."""
    sequence, family, count = walk.sequence, stage.family, len(walk.sequence)
    step, place = 2 * draw(walk.random, 2) - 1, low + draw(walk.random, high - low)
    back = front = place
    if draw(walk.random, 100) < BATCH:
        part = draw(walk.random, 4)
        back = back if part == 0 else run_edge(sequence, count, family, place, -step)
        front = front if part == 1 else run_edge(sequence, count, family, place, step)
    back, front = (
        run_edge(sequence, count, stage.unit, back, -step),
        run_edge(sequence, count, stage.unit, front, step),
    )
    room, own = high - 1 - front if step > 0 else front - low, family[sequence[place]]
    if room <= 0:
        return 0, 0, 0
    room = room if draw(walk.random, 100) < FAR else min(room, NEAR_PLACES)
    passed = front + step * (1 + draw(walk.random, room))
    if draw(walk.random, 100) < TO_FAMILY:
        while low < passed < high - 1 and family[sequence[passed]] != own:
            passed += step
        passed -= step * draw(walk.random, 2)
    elif family[sequence[passed]] != own:
        passed = run_edge(sequence, count, family, passed, step)
    passed = run_edge(sequence, count, stage.unit, passed, step)
    return (back, front + 1, passed + 1) if step > 0 else (passed, front, back + 1)


def _estimate(stage: Bottleneck, walk: BottleneckWalk, at: int, middle: int, end: int) -> float:
    """Of the change in cost. The shorter stretch is timed, and the other jobs are priced by their slopes."""
    out, family, change = walk.out[at - 1], stage.family[walk.sequence[at - 1]], 0.0
    shorter = at if middle - at < end - middle else middle
    for first, stop in ((middle, end), (at, middle), (end, len(stage.jobs) + 1)):
        if first == stop:
            break
        shift = _out_after(stage, walk.sequence[first], family, out) - walk.out[first]
        if first == shorter:
            for place in range(first, stop):
                change += _cost_and_slope(stage, walk.sequence[place], max(0, walk.out[place] + shift))[0]
            change -= walk.cost[stop - 1] - walk.cost[first - 1]
        else:
            change += shift * (walk.slope[stop - 1] - walk.slope[first - 1])
        out, family = walk.out[stop - 1] + shift, stage.family[walk.sequence[stop - 1]]
    return change


def _retime(stage: Bottleneck, walk: BottleneckWalk, first: int, end: int) -> None:
    """The sequence has changed from place ``first`` up to ``end``."""
    out, family = walk.out[first - 1], stage.family[walk.sequence[first - 1]]
    cost, slope, stop = walk.cost[first - 1], walk.slope[first - 1], len(stage.jobs) + 1
    for place in range(first, stop):
        visitor = walk.sequence[place]
        out, family = _out_after(stage, visitor, family, out), stage.family[visitor]
        own_cost, own_slope = _cost_and_slope(stage, visitor, out)
        cost, slope = cost + own_cost, slope + own_slope
        if place >= end and out == walk.out[place]:
            cost, slope = cost - walk.cost[place], slope - walk.slope[place]
            for later in range(place, stop):
                walk.cost[later] += cost
                walk.slope[later] += slope
            return
        walk.out[place], walk.cost[place], walk.slope[place] = out, cost, slope


def _out_after(stage: Bottleneck, visitor: int, family: int, out: int) -> int:
    return max(out + stage.load[visitor][family], stage.earliest[visitor])


def _cost_and_slope(stage: Bottleneck, visitor: int, out: int) -> tuple[float, float]:
    step = min(out >> STEP_BITS, stage.cost.shape[1] - 2)
    slope = (stage.cost[visitor][step + 1] - stage.cost[visitor][step]) / 2**STEP_BITS
    return stage.cost[visitor][step] + slope * (out - (step << STEP_BITS)), slope
