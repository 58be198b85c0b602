"""What a thread holds while it sweeps a plan, and how it is set to a softness."""

from __future__ import annotations

from math import exp
from typing import NamedTuple

import numpy as np

from flowshop_xl.methods.search.compiled.arrays import Floats, Ints, RandomState, aligned
from flowshop_xl.methods.search.machine_sequences.chains import Chains, link, new_chains
from flowshop_xl.methods.search.machine_sequences.clocks import time_worked
from flowshop_xl.methods.search.machine_sequences.flat_plan import MAKESPAN, FlatPlan, new_flat_plan
from flowshop_xl.methods.search.machine_sequences.flat_shop import NONE, FlatShop
from flowshop_xl.methods.search.machine_sequences.rows import IntRow
from flowshop_xl.methods.search.machine_sequences.translation import ARRAYS

# In ``SweepWalk.levels``. A path that ends at its deadline has the PRICE. BLUR widens due dates and stops, a
# stop pulls at jobs within REACH after it, and CHANGEOVER is the share of one that counts.
TEMPERATURE, SOFTNESS, PRICE, BLUR, REACH, CHANGEOVER, PRESENT = range(7)
# In softnesses, so that weights stay within the range of a float.
LONGEST_SPAN = 1000
# A stage's machines are the bits of one number.
MOST_MACHINES = 62


class SweepWalk(NamedTuple):
    """A machine's weights are 1 at its ``centre``. ``flow[stage]`` tells how much the stage holds up.

    By job: its paths together are ``margin`` longer than its longest, ``weight`` is that of the paths to its
    out, and its soft deadline is ``spare`` working time after ``deadline``. ``able``, ``arrival`` and
    the ``leeway`` by which that counts as sooner are [stage][job], and ``work`` is [kind][job]. By machine:
    when it is ``free``, and its next ``stop``.
    """

    levels: Floats
    plan: FlatPlan
    best: FlatPlan
    chains: Chains
    able: Ints
    arrival: Ints
    work: Ints
    leeway: Floats
    centre: Floats
    flow: Floats
    margin: Floats
    weight: Floats
    spare: Floats
    deadline: IntRow
    free: IntRow
    stop: IntRow


def suits_sweeps(shop: FlatShop) -> bool:
    return shop.overtaking and bool(np.diff(shop.first_machine).max() <= MOST_MACHINES)


def new_sweep_walk(shop: FlatShop, random: RandomState) -> SweepWalk:
    jobs, machines, stages = shop.job_count, shop.machine_count, shop.stage_count
    first = np.repeat(shop.first_machine[:-1], np.diff(shop.first_machine))
    bit, (kind, work) = 1 << np.arange(machines) - first, _kinds(shop, first)
    return SweepWalk(
        aligned((PRESENT + 1,), np.float64),
        new_flat_plan(shop, ARRAYS),
        new_flat_plan(shop, ARRAYS),
        new_chains(shop, kind, bit, random),
        np.add.reduceat((np.array(shop.operations.work) != NONE) * bit[:, None], shop.first_machine[:-1]),
        aligned((stages, jobs), np.int64),
        work,
        leeway=aligned((stages, jobs), np.float64),
        centre=aligned((machines,), np.float64),
        flow=aligned((stages,), np.float64),
        margin=aligned((jobs,), np.float64),
        weight=aligned((jobs,), np.float64),
        spare=aligned((jobs,), np.float64),
        deadline=ARRAYS.row(jobs),
        free=ARRAYS.row(machines),
        stop=ARRAYS.row(machines),
    )


def _kinds(shop: FlatShop, first: Ints) -> tuple[Ints, Ints]:
    """Each machine's kind, and each kind's work. Machines of a kind may differ in the jobs that they take."""
    operations, kinds = shop.operations, np.arange(shop.machine_count)
    work = np.array(operations.work)
    traits = np.column_stack([shop.clock, shop.limit, shop.families.table, operations.lead, operations.trail])
    for machine, own in enumerate(work):
        for kind in dict.fromkeys(kinds[first[machine] : machine]):
            differs = (work[kind] != own) & (np.minimum(work[kind], own) != NONE)
            if not differs.any() and (traits[kind] == traits[machine]).all():
                kinds[machine], work[kind] = kind, np.maximum(work[kind], own)
                break
    return kinds, work


def soften(shop: FlatShop, walk: SweepWalk, softness: float) -> None:
    """Or as nearly as the plan's length allows. Setups count as part of an operation."""
    chains, operations, clocks = walk.chains, shop.operations, shop.clocks
    makespan = walk.plan.figures[MAKESPAN]
    for machine in range(shop.machine_count):
        opens = time_worked(clocks, shop.clock[machine], shop.opens[chains.kind[machine]])
        span = time_worked(clocks, shop.clock[machine], makespan) - opens
        softness, walk.centre[machine] = max(softness, span / LONGEST_SPAN), opens + span / 2
    walk.levels[SOFTNESS], families = softness, chains.changeover.shape[1] - 1
    for machine in range(shop.machine_count):
        for job in range(shop.job_count):
            lead = operations.lead[machine][job]
            free = (
                time_worked(clocks, shop.clock[machine], operations.free[machine][job]) - walk.centre[machine]
            )
            chains.opening[machine][job] = exp((free + operations.first_gap[machine][job] - lead) / softness)
            load = lead + walk.work[machine][job] + operations.trail[machine][job]
            chains.factor[machine][job] = exp(load / softness)
        for one in range(families if chains.kind[machine] == machine else 0):
            for other in range(families):
                changeover = shop.families.changeover[shop.families.table[machine]][one][other]
                chains.changeover[machine][one][other] = exp(changeover * walk.levels[CHANGEOVER] / softness)


def link_stage(shop: FlatShop, walk: SweepWalk, stage: int) -> None:
    """Each machine's whole sequence becomes its chain."""
    plan, chains = walk.plan, walk.chains
    for machine in range(shop.first_machine[stage], shop.first_machine[stage + 1]):
        chain = shop.job_count
        for place in range(plan.length[machine] - 1, -1, -1):
            job = plan.jobs[machine][place]
            chains.turn[job], chains.able[job] = shop.rules.turn[stage][job], walk.able[stage][job]
            link(chains, machine, job, chain)
            chain = job
        chains.next_job[machine], chains.last_job[machine] = chain, shop.job_count
