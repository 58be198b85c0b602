"""Plans a large shop from rough to fine.

A draft is a rough order from each thread, annealed on the pooled shop. Short trials pick a refiner. Annealing
the order with its true times suits a shop with one bottleneck, and sweeps suit one with many. Plain annealing
is for shops that neither sees rightly. The winner gets most of the time, and its plan is then polished.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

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
ROUGH_SHARES, ROUGH_MOVES, MOST_DRAFTS = (0.28, 0.45), 1000, 3
# Shares of what is left then.
TRIALS_SHARE, LAST_JOBS_SHARE, POLISHING_SHARE = 0.12, 0.06, 0.05
LAST_JOBS = 30
# Of the gap to the bound, for the first refiner: a short trial flatters the ones that make smaller moves.
HEAD_START = 0.04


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
        exact, start = self.exact, Solution((), order)
        wanted = ROUGH_MOVES * exact.shop.job_count * self.rough.seconds_a_move / exact.pool.allowance(length)
        share = min(max(wanted, ROUGH_SHARES[0]), ROUGH_SHARES[1])
        count = max(1, min(MOST_DRAFTS, round(share / wanted)))
        drafts = [
            self._cool(self.rough, cooling.OF_ROUGH_ORDERS, [start], share * length / count, wanted > share)
            for _ in range(count)
        ]
        length *= 1 - share
        winner, results = self._hold_trials(drafts, length * TRIALS_SHARE)
        rest = length * (1 - TRIALS_SHARE - LAST_JOBS_SHARE * exact.shop.overtaking - POLISHING_SHARE)
        results += winner([each.solution for each in results], rest, True)
        self._polish(min(results, key=self._cost).solution, length)
        return drafts[0][0].solution.order or order

    def _hold_trials(
        self, drafts: list[list[RatedSolution]], length: float
    ) -> tuple[Refiner, list[RatedSolution]]:
        """The winner and its results, the best first. After each draft, the worst refiner drops out."""
        results: dict[Refiner, list[RatedSolution]] = {refiner: [] for refiner in self.refiners}
        trials = sum(max(1, len(results) - number) for number in range(len(drafts)))
        for draft in drafts:
            for refiner, own in results.items():
                own += refiner([each.solution for each in draft], length / trials, False)
                own.sort(key=self._cost)
            ranked = sorted(results.items(), key=lambda entry: self._score(*entry))
            results = dict(ranked[: max(1, len(ranked) - 1)])
        return ranked[0]

    def _score(self, refiner: Refiner, results: list[RatedSolution]) -> float:
        gap = self._cost(results[0]) - self.exact.question.floor
        return gap * (1 - HEAD_START * (refiner is self.refiners[0]))

    def _cost(self, result: RatedSolution) -> int:
        return result.figures[self.exact.question.goal]

    def _polish(self, found: Solution, length: float) -> None:
        """The last jobs hold up no others, so they can stand more heat."""
        exact, cooling_of = self.exact, partial(self.thermostat.cooling, self.exact.question.goal)
        if exact.shop.overtaking:
            warm = cooling_of(cooling.OF_LAST_JOBS, length * LAST_JOBS_SHARE)
            found = exact.cool([Solution(found.sequences)], warm, LAST_JOBS).solution
        exact.cool([found, exact.best.solution], cooling_of(cooling.OF_POLISHING, length * POLISHING_SHARE))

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
