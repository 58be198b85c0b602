"""Annealing over machine sequences on a smooth stand-in for the cost, in which every near delay counts.

A sweep first runs backwards for the ``soft_deadlines``. It then runs forwards, stage by stage and job by job,
and tries ``chain_moves`` on the way. Weights are in the working time of their machine. Each plan is timed
exactly.
"""

from __future__ import annotations

from math import exp, log

from flowshop_xl.methods.search.compiled.chance import draw
from flowshop_xl.methods.search.machine_sequences.chain_moves import reorder_three, share_next, swap_next_two
from flowshop_xl.methods.search.machine_sequences.chains import weight_into
from flowshop_xl.methods.search.machine_sequences.clocks import time_worked
from flowshop_xl.methods.search.machine_sequences.flat_plan import (
    add_up_finishes,
    copy_plan,
    next_stop,
    out_after,
    out_without_stops,
    time_plan,
)
from flowshop_xl.methods.search.machine_sequences.flat_shop import NONE, FlatShop
from flowshop_xl.methods.search.machine_sequences.rows import copy_row
from flowshop_xl.methods.search.machine_sequences.soft_deadlines import weigh_backwards
from flowshop_xl.methods.search.machine_sequences.sweep_walk import (
    PRESENT,
    SOFTNESS,
    TEMPERATURE,
    SweepWalk,
    link_stage,
    soften,
)

# The stage that holds up most is passed about so many times more, and others by this power of their share.
MORE_PASSES, SHARE_POWER = 3.3, 0.375
# A saved changeover seldom leaves two machines even. So all passes but a stage's last trust in later moves.
TRUST = 0.91


def sweep_plan(shop: FlatShop, walk: SweepWalk, sweeps: int, softness: float, goal: int) -> int:
    """Gives the passes made. With no ``sweeps`` the plan is only timed, as a new one must be."""
    plan, passes = walk.plan, 0
    if not sweeps:
        time_plan(shop, plan, shop.opens)
    soften(shop, walk, softness)
    for _ in range(max(sweeps, 1)):
        if sweeps:
            weigh_backwards(shop, walk, goal)
        copy_row(shop.routes.release, plan.finish)
        most, is_allowed = 1e-300, True
        for job in range(shop.job_count):
            walk.margin[job] = 0.0
        for stage in range(shop.stage_count):
            most = max(most, walk.flow[stage])
        for stage in range(shop.stage_count):
            _weigh_arrivals(shop, walk, stage)
            share = walk.flow[stage] / most
            more = int(MORE_PASSES * share**SHARE_POWER) if sweeps and 0 < share <= 1 else 0
            for left in range(more, -1, -1):
                _pass_stage(shop, walk, stage, sweeps > 0, TRUST if left else 0.0)
                passes += 1
            is_allowed &= _leave_stage(shop, walk, stage)
        add_up_finishes(shop, plan)
        walk.levels[PRESENT] = plan.figures[goal] if is_allowed else shop.never
        if walk.levels[PRESENT] < walk.best.figures[goal] or walk.best.figures[goal] == shop.never:
            copy_plan(shop, plan, walk.best)
    return passes


def _weigh_arrivals(shop: FlatShop, walk: SweepWalk, stage: int) -> None:
    for job in range(shop.job_count):
        walk.arrival[stage][job] = walk.plan.finish[job]
    for kind in range(shop.first_machine[stage], shop.first_machine[stage + 1]):
        for job in range(shop.job_count if walk.chains.kind[kind] == kind else 0):
            if walk.able[stage][job]:
                start = time_worked(shop.clocks, shop.clock[kind], walk.plan.finish[job]) + walk.margin[job]
                start -= walk.leeway[stage][job] + shop.operations.lead[kind][job] + walk.centre[kind]
                walk.chains.before[kind][job] = exp(start / walk.levels[SOFTNESS])


def _pass_stage(shop: FlatShop, walk: SweepWalk, stage: int, moves: bool, trust: float) -> None:
    """Loads the machines anew, always the one that is free first."""
    plan, chains = walk.plan, walk.chains
    first, stop = shop.first_machine[stage], shop.first_machine[stage + 1]
    link_stage(shop, walk, stage)
    for machine in range(first, stop):
        plan.length[machine], walk.free[machine], walk.stop[machine] = 0, shop.opens[machine], -shop.never
    walk.flow[stage], heat = 0.0, walk.levels[TEMPERATURE]
    machine = _first_free(walk, first, stop)
    while machine != NONE:
        if moves:
            job = chains.next_job[machine]
            walk.flow[stage] += weight_into(chains, machine, job) * chains.onward[job] * (stop - first)
            swap_next_two(chains, machine, heat)
            if draw(chains.random, 2):
                reorder_three(chains, machine, heat)
            if stop - first > 1:
                other = first + draw(chains.random, stop - first - 1)
                share_next(chains, machine, other + (other >= machine), heat, trust)
            machine = _first_free(walk, first, stop)
        unit = chains.unit[chains.next_job[machine]]
        while chains.unit[chains.next_job[machine]] == unit:
            _load_next(shop, walk, stage, machine)
        machine = _first_free(walk, first, stop)


def _load_next(shop: FlatShop, walk: SweepWalk, stage: int, machine: int) -> None:
    plan, chains, kind, job = walk.plan, walk.chains, walk.chains.kind[machine], walk.chains.next_job[machine]
    earlier = chains.last_job[machine] if plan.length[machine] else NONE
    out = out_without_stops(shop, machine, earlier, walk.free[machine], job, plan.finish[job])
    if out > walk.stop[machine]:
        out = out_after(shop, machine, earlier, walk.free[machine], job, plan.finish[job])
        walk.stop[machine] = next_stop(shop, machine, out)
    reaching = (weight_into(chains, machine, job) + chains.before[kind][job]) * chains.factor[kind][job]
    chains.reaching[machine] = walk.weight[job] = reaching
    chains.last_job[machine], chains.next_job[machine] = job, chains.following[job]
    plan.jobs[machine][plan.length[machine]], plan.out[stage][job], walk.free[machine] = job, out, out
    plan.length[machine] += 1


def _first_free(walk: SweepWalk, first: int, stop: int) -> int:
    chosen, soonest = NONE, 2**62
    for machine in range(first, stop):
        free = walk.free[machine] if walk.chains.next_job[machine] < len(walk.margin) else 2**62
        chosen, soonest = machine if free < soonest else chosen, min(soonest, free)
    return chosen


def _leave_stage(shop: FlatShop, walk: SweepWalk, stage: int) -> bool:
    """False if a machine works after it is lost."""
    plan, is_allowed = walk.plan, True
    for machine in range(shop.first_machine[stage], shop.first_machine[stage + 1]):
        for place in range(plan.length[machine]):
            job = plan.jobs[machine][place]
            out = plan.out[stage][job]
            free = walk.centre[machine] + walk.levels[SOFTNESS] * log(walk.weight[job])
            walk.margin[job] = (
                free
                - shop.operations.trail[machine][job]
                - time_worked(shop.clocks, shop.clock[machine], out)
            )
            plan.finish[job] = out + shop.routes.carry[stage][job]
            is_allowed &= out <= shop.limit[machine]
    return is_allowed
