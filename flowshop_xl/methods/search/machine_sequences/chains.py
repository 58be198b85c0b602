"""The jobs that a stage's machines have still to take, weighed by the paths through them.

A path through the operations weighs exp(length / softness) times the price at its end. What a machine has
done is then summed up in one number, and its chain of jobs to come in another. A chain that breaks a rule has
no finite weight.
"""

from __future__ import annotations

from math import inf
from typing import NamedTuple

import numpy as np

from flowshop_xl.methods.search.compiled.arrays import Floats, Ints, RandomState, aligned
from flowshop_xl.methods.search.compiled.chance import new_noise
from flowshop_xl.methods.search.machine_sequences.flat_shop import NONE, FlatShop


class Chains(NamedTuple):
    """A chain goes by ``following`` from a machine's ``next_job`` to the job past the last.

    Machines with the same times are of one ``kind``, the first of them. [kind][job]: the weight of the paths
    ``before`` and ``after`` an operation, and its own ``factor``. ``changeover`` is [kind][from][to], and
    ``opening[machine][job]`` stands in for it while the ``last_job`` is the one past the last.

    By job: the weight of the paths that go ``onward`` from it, and a bit for each machine of the stage that
    is ``able`` to take it, or ``able_for_all`` of its chain. By machine: its ``bit``, and the weight
    ``reaching`` its last out.
    """

    random: RandomState
    noise: Floats
    family: Ints
    unit: Ints
    turn: Ints
    able: Ints
    kind: Ints
    bit: Ints
    factor: Floats
    changeover: Floats
    opening: Floats
    before: Floats
    after: Floats
    following: Ints
    onward: Floats
    able_for_all: Ints
    next_job: Ints
    last_job: Ints
    reaching: Floats
    spare: Ints


def new_chains(shop: FlatShop, kind: Ints, bit: Ints, random: RandomState) -> Chains:
    jobs, machines, families = shop.job_count, shop.machine_count, max(shop.families.of_job) + 1

    def ints(length: int, last: int = 0) -> Ints:
        row = aligned((length,), np.int64)
        row[-1] = last
        return row

    def floats(*shape: int) -> Floats:
        return aligned(shape, np.float64)

    return Chains(
        random,
        new_noise(random),
        family=np.append(shop.families.of_job, families),
        unit=np.append(shop.rules.unit, NONE),
        turn=ints(jobs + 1, shop.never),
        able=ints(jobs + 1, -1),
        kind=kind,
        bit=bit,
        factor=floats(machines, jobs + 1),
        changeover=floats(machines, families + 1, families + 1),
        opening=floats(machines, jobs + 1),
        before=floats(machines, jobs + 1),
        after=floats(machines, jobs + 1),
        following=ints(jobs + 1, jobs),
        onward=floats(jobs + 1),
        able_for_all=ints(jobs + 1, -1),
        next_job=ints(machines),
        last_job=ints(machines),
        reaching=floats(machines),
        spare=ints(jobs),
    )


def link(chains: Chains, machine: int, job: int, chain: int) -> None:
    """Puts the job at the head of a chain."""
    kind = chains.kind[machine]
    onward = chains.onward[chain] * weight_between(chains, kind, job, chain) + chains.after[kind][job]
    chains.following[job], chains.onward[job] = chain, onward * chains.factor[kind][job]
    chains.able_for_all[job] = chains.able_for_all[chain] & chains.able[job]


def weight_into(chains: Chains, machine: int, job: int) -> float:
    """Of the paths that come along the machine, if it takes the job next."""
    last = chains.last_job[machine]
    if last == len(chains.following) - 1:
        return chains.opening[machine][job]
    return chains.reaching[machine] * weight_between(chains, chains.kind[machine], last, job)


def weight_between(chains: Chains, kind: int, earlier: int, later: int) -> float:
    changeover = chains.changeover[kind][chains.family[earlier]][chains.family[later]]
    return changeover if chains.turn[earlier] <= chains.turn[later] else inf
