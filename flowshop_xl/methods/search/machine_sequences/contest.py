"""Plans a large shop from rough to fine.

A draft is a rough order from each thread, annealed on the bottleneck alone if one stands out, and else on the
pooled shop. Short trials pick a refiner. Annealing the order with its true times suits a shop with one
bottleneck, and sweeps suit one with many. Plain annealing is for shops that neither sees rightly. The winner
gets most of the time, and its plan is then polished.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from operator import attrgetter
from typing import NamedTuple, TypeAlias

from flowshop_xl.methods.search.machine_sequences import cooling
from flowshop_xl.methods.search.machine_sequences.bottleneck import bottleneck_of
from flowshop_xl.methods.search.machine_sequences.bottleneck_rounds import BottleneckRounds
from flowshop_xl.methods.search.machine_sequences.cooling import Temperatures
from flowshop_xl.methods.search.machine_sequences.exact_rounds import ExactRounds
from flowshop_xl.methods.search.machine_sequences.flat_plan import SUMMED
from flowshop_xl.methods.search.machine_sequences.insertion_rounds import InsertionRounds
from flowshop_xl.methods.search.machine_sequences.lane_shop import lane_shop, pooled_shop
from flowshop_xl.methods.search.machine_sequences.question import RatedSolution
from flowshop_xl.methods.search.machine_sequences.sweep_rounds import SweepRounds
from flowshop_xl.methods.search.machine_sequences.sweep_walk import suits_sweeps
from flowshop_xl.model.solution import Order, Solution

# From these starts, for so long, and whether the threads meet. Lanes take the temperatures given.
Refiner: TypeAlias = Callable[[Temperatures, list[Solution], float, bool], list[RatedSolution]]
# Drafts get the larger share where pooled ones would have too few moves for each job.
DRAFTS_SHARES, POOLED_MOVES, MOST_DRAFTS = (0.28, 0.45), 1000, 3
# Shares of what is left then.
TRIALS_SHARE, LAST_JOBS_SHARE, POLISHING_SHARE = 0.12, 0.06, 0.05
LAST_JOBS = 30
# Of the gap to the bound, for the first refiner: a short trial flatters the ones that make smaller moves.
HEAD_START = 0.04


class Drafter(NamedTuple):
    """Lanes refine its drafts at the temperatures ``after``."""

    rounds: BottleneckRounds | InsertionRounds
    temperatures: Temperatures
    after: Temperatures


class Trial(NamedTuple):
    cost: int
    solution: Solution
    drafter: Drafter


class Contest:
    """Whatever it finds goes to ``exact``, whose question it answers. ``goal`` is the objective's."""

    def __init__(self, exact: ExactRounds, makespan: int, goal: int) -> None:
        self.exact, self.thermostat, pool, shop = exact, exact.thermostat, exact.pool, exact.shop
        self.pooled = InsertionRounds(pool, pooled_shop(shop, makespan, self.thermostat.pace))
        stage = bottleneck_of(shop, makespan, self.thermostat.pace) if goal == SUMMED else None
        self.bottleneck = BottleneckRounds(pool, stage) if stage else None
        self.sweeps = SweepRounds(pool, self.thermostat) if suits_sweeps(shop) else None
        timed = lane_shop(shop)
        self.refiners: list[Refiner] = []
        if timed is not None:
            self.refiners.append(partial(self._cool, InsertionRounds(pool, timed)))
        if self.sweeps:
            self.refiners.append(partial(self._sweep, self.sweeps))
        if shop.overtaking or timed is None:
            self.refiners.append(self._anneal)

    def load_kernels(self) -> None:
        for rounds in (self.pooled, self.bottleneck, self.sweeps):
            if rounds:
                rounds.load_kernel()

    def hold(self, order: Order, length: float) -> Order:
        """Gives a rough order for the next contest to start from."""
        exact, start = self.exact, Solution((), order)
        wanted = (
            POOLED_MOVES * exact.shop.job_count * self.pooled.seconds_a_move / exact.pool.allowance(length)
        )
        share = min(max(wanted, DRAFTS_SHARES[0]), DRAFTS_SHARES[1])
        count = max(2 if self.bottleneck else 1, min(MOST_DRAFTS, round(share / wanted)))
        drafting, length = share * length / count, length * (1 - share)
        trying = length * TRIALS_SHARE / sum(max(1, len(self.refiners) - number) for number in range(count))
        trials: dict[Refiner, list[Trial]] = {refiner: [] for refiner in self.refiners}
        for number in range(count):
            drafter = self._drafter(number, next(iter(trials.values())))
            meets = wanted > share and drafter.rounds is self.pooled
            draft = [
                each.solution
                for each in self._cool(drafter.rounds, drafter.temperatures, [start], drafting, meets)
            ]
            start = start if number else draft[0]
            trials = self._tried(trials, drafter, draft, trying)
        winner, own = next(iter(trials.items()))
        rest = length * (1 - TRIALS_SHARE - LAST_JOBS_SHARE * exact.shop.overtaking - POLISHING_SHARE)
        found = winner(own[0].drafter.after, [each.solution for each in own], rest, True)[0]
        self._polish(found.solution if self._cost(found) < own[0].cost else own[0].solution, length)
        return start.order or order

    def _drafter(self, number: int, leading: list[Trial]) -> Drafter:
        """The bottleneck goes first, and again if its plan cost no more than foreseen. Else the pooled shop."""
        pooled = Drafter(self.pooled, cooling.OF_ROUGH_ORDERS, cooling.OF_FINE_ORDERS)
        if not self.bottleneck or self.exact.question.goal != SUMMED:
            return pooled
        if number > 1:
            return leading[0].drafter
        if number and leading[0].cost > self.bottleneck.foreseen:
            return pooled
        return Drafter(self.bottleneck, cooling.OF_BOTTLENECKS, cooling.OF_SETTLED_ORDERS)

    def _tried(
        self, trials: dict[Refiner, list[Trial]], drafter: Drafter, draft: list[Solution], length: float
    ) -> dict[Refiner, list[Trial]]:
        """After each refiner has had the draft, the best comes first and the worst drops out."""
        for refiner, own in trials.items():
            results = refiner(drafter.after, draft, length, False)
            own += [Trial(self._cost(each), each.solution, drafter) for each in results]
            own.sort(key=attrgetter("cost"))
        ranked = sorted(trials, key=lambda refiner: self._score(refiner, trials[refiner][0]))
        return {refiner: trials[refiner] for refiner in ranked[: max(1, len(ranked) - 1)]}

    def _score(self, refiner: Refiner, best: Trial) -> float:
        return (best.cost - self.exact.question.floor) * (1 - HEAD_START * (refiner is self.refiners[0]))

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
        rounds: BottleneckRounds | InsertionRounds | SweepRounds,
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

    def _sweep(
        self, sweeps: SweepRounds, _: Temperatures, starts: list[Solution], length: float, meets: bool
    ) -> list[RatedSolution]:
        return self._cool(sweeps, cooling.OF_SWEEPS, starts, length, meets)

    def _anneal(
        self, _: Temperatures, starts: list[Solution], length: float, meets: bool
    ) -> list[RatedSolution]:
        return [self.exact.anneal_round(starts[0], starts[0], length, meets)]
