"""Rewrites a region as a smaller program of its own, with the same solutions in whole numbers.

What is certain moves into the constants, so the numbers that remain are small enough for HiGHS to
resolve. The rows are then rounded, which cuts off fractions that no split would get rid of soon.
"""

from dataclasses import replace
from math import gcd

import numpy as np

from tierbid.solver.baskets.joint.integer_program import (
    NO_ITEM,
    Entries,
    IntegerProgram,
    Region,
    entries_of,
    select,
)


def narrowed(program: IntegerProgram, region: Region) -> IntegerProgram | None:
    """The program of `region`, or None if it is plain that it has no solution."""
    narrow = _with_rows_rounded(_without_constants(_within(program, region)))
    if narrow is None:
        return None
    if implied := _steps_that_rows_imply(narrow):
        return None if (implied.fewest > implied.most).any() else narrowed(narrow, implied)
    if narrow.is_decided and (simpler := _in_strides(narrow) or _with_equations_put_in(narrow)):
        return narrowed(simpler, simpler.everything)
    return narrow


def _within(program: IntegerProgram, region: Region) -> IntegerProgram:
    live, fewest, most = region
    choices = select(program.choices, live)
    entries = entries_of(program.entries, live, len(program.choices.room))
    choices = choices._replace(
        low=choices.low + choices.step * fewest,
        room=most - fewest,
        cost=choices.cost + choices.step_cost * fewest,
        step_cost=np.where(most > fewest, choices.step_cost, 0),
    )
    entries = entries._replace(
        base=entries.base + entries.each * fewest[entries.choice],
        each=np.where(choices.room[entries.choice] > 0, entries.each, 0),
    )
    return replace(program, choices=choices, entries=entries)


def _without_constants(program: IntegerProgram) -> IntegerProgram:
    choices, entries, levels = program.choices, program.entries, program.levels
    certain, least = levels.certain(), program.least.copy()
    moved = certain[entries.choice]
    np.subtract.at(least, entries.row[moved], entries.base[moved])
    entries = entries._replace(base=np.where(moved, 0, entries.base))
    constant = program.constant + program.unit * choices.cost[certain].sum()
    cost = np.where(certain, 0, choices.cost)
    divisor = gcd(*cost, *choices.step_cost) or 1
    choices = choices._replace(cost=cost // divisor, step_cost=choices.step_cost // divisor)

    is_done = certain & (choices.room == 0) & ~levels.slot
    orders = select(choices, is_done & (choices.item != NO_ITEM))
    settled = zip(orders.item.tolist(), orders.offer.tolist(), orders.low.tolist(), strict=True)
    demands = program.demands.copy()
    np.subtract.at(demands, orders.item, orders.low)
    kept = np.flatnonzero(~is_done)
    return replace(
        program,
        choices=select(choices, kept),
        entries=entries_of(entries, kept, len(is_done)),
        least=least,
        demands=demands,
        settled=(*program.settled, *settled),
        constant=constant,
        unit=program.unit * divisor,
    )


def _with_rows_rounded(program: IntegerProgram) -> IntegerProgram | None:
    """Divide each row by its common factor, and drop the rows that always hold.

    Goods that come in multiples of 18 and must reach 50 must reach 54. No relaxation sees that.
    """
    least, is_equation = program.least, program.is_equation
    row, choice, base, each = program.entries
    only_grows = ~is_equation
    only_grows[row[(base < 0) | (each < 0)]] = False
    enough, is_cut = np.maximum(least, 0)[row], only_grows[row]
    base, each = (np.where(is_cut, np.minimum(own, enough), own) for own in (base, each))
    entries = select(Entries(row, choice, base, each), (base != 0) | (each != 0))

    factors = [0] * len(least)
    for at, *values in zip(entries.row.tolist(), entries.base, entries.each, strict=True):
        factors[at] = gcd(factors[at], *values)
    factor = np.array(factors, dtype=object)
    is_empty = factor == 0
    factor[is_empty] = 1
    is_missed = np.where(is_equation, least != 0, least > 0)
    if (is_empty & is_missed).any() or (is_equation & (least % factor != 0)).any():
        return None
    row, choice, base, each = entries
    number = np.cumsum(~is_empty) - 1
    return replace(
        program,
        entries=Entries(number[row], choice, base // factor[row], each // factor[row]),
        least=-(-least // factor)[~is_empty],
        is_equation=is_equation[~is_empty],
    )


def _steps_that_rows_imply(program: IntegerProgram) -> Region | None:
    """A rounded row that holds only the steps of one certain choice is a bound on them."""
    row, choice, _, each = program.entries
    is_bound = (np.bincount(row) == 1)[row] & program.levels.certain()[choice]
    live, fewest, most = (own.copy() for own in program.everything)
    for at, bounded, sign in zip(row[is_bound], choice[is_bound], each[is_bound], strict=True):
        steps = min(max(sign * program.least[at], -1), program.choices.room[bounded] + 1)
        if sign > 0 or program.is_equation[at]:
            fewest[bounded] = max(fewest[bounded], steps)
        if sign < 0 or program.is_equation[at]:
            most[bounded] = min(most[bounded], steps)
    is_news = fewest.any() or (most < program.choices.room).any()
    return Region(live, fewest, most) if is_news else None


def _in_strides(program: IntegerProgram) -> IntegerProgram | None:
    """If all but one choice of an equation come in packs, that one can only go in such strides.

    Beside packs of 1,000, an order that makes up a demand of 5,001 is 1, or 1,001, or 2,001.
    """
    rows = program.steps_by_row()
    for row in np.flatnonzero(program.is_equation).tolist():
        for choice, weight in rows[row].items():
            stride = gcd(*(own for other, own in rows[row].items() if other != choice))
            if stride < 2:
                continue
            first = program.least[row] * pow(weight, -1, stride) % stride
            if first > (room := int(program.choices.room[choice])):
                continue
            live, fewest, most = (own.copy() for own in program.everything)
            fewest[choice], most[choice] = first, first + (room - first) // stride
            shifted = _within(program, Region(live, fewest, most))
            factor = np.where((live == choice) & (most > fewest), stride, 1)
            choices, entries = shifted.choices, shifted.entries
            return replace(
                shifted,
                choices=choices._replace(
                    step=choices.step * factor, step_cost=choices.step_cost * factor
                ),
                entries=entries._replace(each=entries.each * factor[entries.choice]),
            )
    return None


def _with_equations_put_in(program: IntegerProgram) -> IntegerProgram | None:
    """Take an equation off each inequality that has all its choices, so that one of them drops out.

    If a seller's offers at 35 and 41 share a fixed demand, its goods can only move in steps of 6.
    """
    rows, least, is_changed = program.steps_by_row(), program.least.copy(), False
    for equation in np.flatnonzero(program.is_equation).tolist():
        ones = [choice for choice, weight in rows[equation].items() if weight == 1]
        for row in np.flatnonzero(~program.is_equation).tolist() if ones else ():
            if rows[equation].keys() <= rows[row].keys():
                times, is_changed = rows[row][ones[0]], True
                least[row] -= times * least[equation]
                for choice, weight in rows[equation].items():
                    rows[row][choice] -= times * weight
    if not is_changed:
        return None
    places = zip(program.entries.row.tolist(), program.entries.choice.tolist(), strict=True)
    each = np.array([rows[row][choice] for row, choice in places], dtype=object)
    return replace(program, entries=program.entries._replace(each=each), least=least)
