"""Shifts, breaks, holidays and overtime on the wall clock."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time

from flowshop_xl.model.errors import InputError, Problem

DAY = 86400
WEEK = 7 * DAY


@dataclass(frozen=True)
class Shift:
    """Working time that begins on ``days`` (Monday is 0), in seconds after midnight.

    An end before the start lies in the next day. No ``machines`` means all of them.
    """

    days: frozenset[int]
    start: int
    end: int
    machines: frozenset[int] = frozenset()

    def __post_init__(self) -> None:
        if not self.days or self.length <= 0:
            raise InputError(
                Problem(
                    "The shift has no working time.",
                    "Give it days and two different clock times; a whole day is 00:00 to 24:00.",
                )
            )

    @property
    def length(self) -> int:
        return self.end - self.start + (DAY if self.end < self.start else 0)


@dataclass(frozen=True)
class Holiday:
    """A day off from midnight to midnight. No ``machines`` means all of them."""

    day: date
    machines: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Overtime:
    """Extra working time, which holds even in a break or on a holiday. No ``machines`` means all of them."""

    start: datetime
    end: datetime
    machines: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Calendar:
    """Time 0 is ``start``. A machine to which no shift applies works round the clock.

    ``breaks`` recur like shifts, and are taken out of them.
    """

    start: datetime
    shifts: tuple[Shift, ...] = ()
    holidays: tuple[Holiday, ...] = ()
    breaks: tuple[Shift, ...] = ()
    overtime: tuple[Overtime, ...] = ()

    def shifts_of(self, machine: int) -> list[Shift]:
        return [shift for shift in self.shifts if applies(shift.machines, machine)]

    def rules_for(self, machine: int) -> tuple[bool, ...]:
        """Whether each rule applies. Machines that agree in this have the same time off."""
        kinds = self.shifts, self.holidays, self.breaks, self.overtime
        return tuple(applies(each.machines, machine) for rules in kinds for each in rules)

    def repeats_for(self, machine: int) -> bool:
        """Whether the machine stops in every week."""
        return any(applies(each.machines, machine) for each in (*self.shifts, *self.breaks))

    def weekly_hours(self, machine: int) -> list[tuple[int, int]]:
        """When the machine works in an ordinary week, in seconds since Monday began."""
        working = _recurring(self.shifts_of(machine), 0, 0, 7) or [(0, WEEK)]
        breaks = [each for each in self.breaks if applies(each.machines, machine)]
        return without(working, merged([*_recurring(breaks, 0, 0, 7), (WEEK, 2 * WEEK)]))

    def stops(self, machine: int, until: int) -> list[tuple[int, int]]:
        """Every holiday, and all other time off up to ``until``, in seconds since the start."""
        midnight = self._seconds(datetime.combine(self.start.date(), time()))
        weekday, days = self.start.weekday(), until // DAY + 9
        breaks = [each for each in self.breaks if applies(each.machines, machine)]
        windows = _recurring(breaks, midnight, weekday, days)
        for holiday in self.holidays:
            if applies(holiday.machines, machine):
                begins = midnight + (holiday.day - self.start.date()).days * DAY
                windows.append((begins, begins + DAY))
        if working := _recurring(self.shifts_of(machine), midnight, weekday, days):
            stops = [0, *(end for _, end in working)]
            windows += [(stop, start) for stop, (start, _) in zip(stops, working, strict=False)]
        extra = [each for each in self.overtime if applies(each.machines, machine)]
        return without(
            merged(windows), merged((self._seconds(each.start), self._seconds(each.end)) for each in extra)
        )

    def _seconds(self, moment: datetime) -> int:
        return int((moment - self.start).total_seconds())


def _recurring(shifts: Sequence[Shift], midnight: int, weekday: int, days: int) -> list[tuple[int, int]]:
    # From the day before, whose night shift may still be running.
    return merged(
        (midnight + day * DAY + shift.start, midnight + day * DAY + shift.start + shift.length)
        for day in range(-1, days if shifts else -1)
        for shift in shifts
        if (weekday + day) % 7 in shift.days
    )


def without(windows: list[tuple[int, int]], holes: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """The time in ``windows`` that is in none of ``holes``. Both are merged."""
    for opens, closes in holes:
        parts = (
            part for start, end in windows for part in ((start, min(end, opens)), (max(start, closes), end))
        )
        windows = [(start, end) for start, end in parts if start < end]
    return windows


def applies(machines: frozenset[int], machine: int) -> bool:
    """Whether a setting for ``machines`` covers ``machine``; naming none covers all."""
    return not machines or machine in machines


def merged(windows: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    """The same time from 0 on, as sorted windows that neither touch nor overlap."""
    result: list[tuple[int, int]] = []
    for start, end in sorted(windows):
        start = max(start, 0)
        if result and start <= result[-1][1]:
            result[-1] = (result[-1][0], max(end, result[-1][1]))
        elif start < end:
            result.append((start, end))
    return result
