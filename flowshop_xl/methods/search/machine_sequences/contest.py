"""Plans a large shop from rough to fine.

A few rough orders are annealed on the pooled shop, and each is refined briefly in several ways. As an order
with its true times suits a shop with one bottleneck, and sweeps suit one with many. Plain annealing
is for shops that neither sees rightly. The winner gets most of the time, and is then polished.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeAlias

from flowshop_xl.methods.search.machine_sequences import cooling
from flowshop_xl.methods.search.machine_sequences.cooling import Temperatures
from flowshop_xl.methods.search.machine_sequences.exact_rounds import ExactRounds
from flowshop_xl.methods.search.machine_sequences.insertion_rounds import InsertionRounds
from flowshop_xl.methods.search.machine_sequences.lane_shop import lane_shop, pooled_shop
from flowshop_xl.methods.search.machine_sequences.question import RatedSolution
from flowshop_xl.methods.search.machine_sequences.sweep_rounds import SweepRounds
from flowshop_xl.methods.search.machine_sequences.sweep_walk import suits_sweeps
from flowshop_xl.model.solution import Order, Solution

# From these starts, for so long, and whether the threads meet.
Refiner: TypeAlias = Callable[[list[Solution], float, bool], list[RatedSolution]]
# Rough orders get the larger share where they would have too few moves for each job.
ROUGH_SHARES, ROUGH_MOVES, MOST_BATCHES = (0.2, 0.7), 400, 3
# Shares of what is left then.
HEATS_SHARE, LAST_JOBS_SHARE, POLISHING_SHARE = 0.18, 0.11, 0.08
LAST_JOBS = 30


class _Entry(NamedTuple):
    result: RatedSolution
    refiner: Refiner


class Contest:
    """Whatever it finds goes to ``exact``, whose question it answers."""

    def __init__(self, exact: ExactRounds, makespan: int) -> None:
        self.exact, self.thermostat, pool, shop = exact, exact.thermostat, exact.pool, exact.shop
        self.rough = InsertionRounds(pool, pooled_shop(shop, makespan, self.thermostat.pace))
        self.sweeps = SweepRounds(pool, self.thermostat) if suits_sweeps(shop) else None
        timed = lane_shop(shop)
        self.refiners: list[Refiner] = []
        if timed is not None:
            self.refiners.append(partial(self._cool, InsertionRounds(pool, timed), cooling.OF_FINE_ORDERS))
        if self.sweeps:
            self.refiners.append(partial(self._cool, self.sweeps, cooling.OF_SWEEPS))
        if shop.overtaking or timed is None:
            self.refiners.append(self._anneal)

    def load_kernels(self) -> None:
        self.rough.load_kernel()
        if self.sweeps:
            self.sweeps.load_kernel()

    def hold(self, order: Order, length: float) -> Order:
        """Gives a rough order for the next contest to start from."""
        exact, goal, start = self.exact, self.exact.question.goal, Solution((), order)
        wanted = ROUGH_MOVES * exact.shop.job_count * self.rough.seconds_a_move / exact.pool.allowance(length)
        share = min(max(wanted, ROUGH_SHARES[0]), ROUGH_SHARES[1])
        count = max(1, min(MOST_BATCHES, int(share / wanted)))
        batches = [
            self._cool(self.rough, cooling.OF_ROUGH_ORDERS, [start], share * length / count, wanted > share)
            for _ in range(count)
        ]
        length *= 1 - share
        best, refiner = self._run_heats(batches, length * HEATS_SHARE)
        rest = length * (1 - HEATS_SHARE - LAST_JOBS_SHARE * exact.shop.overtaking - POLISHING_SHARE)
        best = min(best, *refiner([best.solution], rest, True), key=lambda result: result.figures[goal])
        self._polish(self._to_anneal(best.solution), length)
        return batches[0][0].solution.order or order

    def _run_heats(self, batches: list[list[RatedSolution]], length: float) -> _Entry:
        """After each batch of rough orders, the refiner that did worst drops out."""
        goal, refiners, entries = self.exact.question.goal, self.refiners, []
        heats = sum(max(1, len(refiners) - number) for number in range(len(batches)))
        for batch in batches:
            starts = [each.solution for each in batch]
            heat = [_Entry(refiner(starts, length / heats, False)[0], refiner) for refiner in refiners]
            heat.sort(key=lambda entry: entry.result.figures[goal])
            refiners = [entry.refiner for entry in heat[: max(1, len(heat) - 1)]]
            entries.append(heat[0])
        return min(entries, key=lambda entry: entry.result.figures[goal])

    def _polish(self, found: Solution, length: float) -> None:
        """The last jobs hold up no others, so they can stand more heat."""
        exact, cooled = self.exact, partial(self.thermostat.cooling, self.exact.question.goal)
        if exact.shop.overtaking:
            found = exact.cool(
                [found], cooled(cooling.OF_LAST_JOBS, length * LAST_JOBS_SHARE), LAST_JOBS
            ).solution
        exact.cool([found, exact.best.solution], cooled(cooling.OF_POLISHING, length * POLISHING_SHARE))

    def _cool(
        self,
        rounds: InsertionRounds | SweepRounds,
        temperatures: Temperatures,
        starts: list[Solution],
        length: float,
        meets: bool,
    ) -> list[RatedSolution]:
        """The best first. Only that, if the threads meet."""
        exact = self.exact
        for found in rounds.cool(
            starts, self.thermostat.cooling(exact.question.goal, temperatures, length, meets)
        ):
            results = list(map(exact.rate, found[:1] if meets else found))
            if exact.pool.left <= 0 or exact.is_at_floor:
                break
        return results

    def _anneal(self, starts: list[Solution], length: float, meets: bool) -> list[RatedSolution]:
        return [self.exact.anneal_round(starts[0], starts[0], length, meets)]

    def _to_anneal(self, solution: Solution) -> Solution:
        return Solution(solution.sequences) if self.exact.shop.overtaking else solution
