"""Draws a group's offers: first a few traits for each seller, then the ladder that has them.

A random stream gives one offer for each seller. The streams of many rounds or items are worked
on together, since NumPy takes as long for five sellers as for a hundred.
"""

from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import partial
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tierbid.agents.distributions.families import Floats
from tierbid.agents.distributions.parsing import Streams, correlated
from tierbid.agents.drawing import shapes
from tierbid.agents.drawing.profile import Ladders, Moments, moments_of
from tierbid.agents.drawing.samplers import KeySampler
from tierbid.agents.drawing.shapes import BreakRange, Ints
from tierbid.agents.drawing.tally import NOTICEABLE_DISCOUNT, Counts, Tally
from tierbid.agents.settings import DOMAINS, SellerGroup, check_size, mean_tiers
from tierbid.errors import InputError
from tierbid.solver import MAX_SCALED_COST, Offer, PackedRows, offers_of

BLOCK = 1024
"""Sellers at a time, so that the arrays stay in the processor's cache. Part of every stored run."""

# These orders fix the use of the streams. A new trait goes at the end of the second.
_USUAL = ("capacity", "best_price", "tiers", "discount", "curve", "min_order", "order_multiple")
_OPTIONAL = ("carries", "pricing", "fixed_cost", "last_break_share")


class Traits(NamedTuple):
    """What is drawn for each seller."""

    capacity: Ints
    best_price: Floats
    tiers: Ints
    discount: Floats
    curve: Floats
    min_order: Ints
    order_multiple: Ints
    incremental: NDArray[np.bool_]
    fixed_cost: Floats
    last_break_share: Floats


class _Built(NamedTuple):
    """What became of the traits. Prices are in steps."""

    capacity: Ints
    best: Ints
    first: Ints
    first_wanted: Ints
    """Before Assumption 2 lowered it."""
    tiers: Ints
    tiers_placed: Ints
    """Before equal prices merged."""


class _Batch(NamedTuple):
    """What was drawn from several streams at once."""

    names: list[str]
    blocks: list[PackedRows]
    """One block holds the offers of many streams, or many blocks hold those of one."""
    profiles: Floats
    tallies: list[Tally]
    moments: list[Moments]
    carried: NDArray[np.bool_] | None
    """None if every seller carries the item."""

    def unpack(self, stream: int) -> Ladders:
        count, rows = len(self.names), []
        for block in self.blocks:
            rows += block.cut(stream * count, count)
        offers, profile = offers_of(self.names, rows), self.profiles[:, stream]
        if self.carried is None:
            return Ladders(offers, profile, self.tallies[stream], self.moments[stream])
        carried = self.carried[stream]
        offers = list(compress(offers, carried.tolist()))
        return Ladders(offers, profile[:, carried], self.tallies[stream])


def draw_offers(group: SellerGroup, rng: np.random.Generator) -> list[Offer]:
    """Draw the offers of a group of sellers for one item, without a market.

    Args:
        group: How the offers are drawn.
        rng: The source of the random numbers.

    Returns:
        One offer for each seller that carries the item.

    Examples:
        >>> import numpy as np
        >>> offers = draw_offers(SellerGroup(count=3), np.random.default_rng(1))
        >>> [offer.seller for offer in offers]
        ['S01', 'S02', 'S03']
    """
    check_size(group.count, group.count * mean_tiers(group))
    return LadderMaker(group, names_in(group)).draw([rng])[0].offers


def names_in(group: SellerGroup, index: int = 0) -> list[str]:
    """S01, S02, ... in the first group, S2-01, ... in the second, NAME-01, ... in a named one."""
    if group.name:
        return numbered(f"{group.name}-", group.count)
    return numbered(f"S{index + 1}-" if index else "S", group.count)


def numbered(prefix: str, count: int) -> list[str]:
    width = max(len(str(count)), 2)
    return [f"{prefix}{number:0{width}}" for number in range(1, count + 1)]


class LadderMaker:
    """Draws the offers of one group, whose sellers have these `names`."""

    def __init__(
        self, group: SellerGroup, names: list[str], sources: Mapping[Any, Any] | None = None
    ) -> None:
        if group.file is not None:
            raise InputError(f"these sellers come from {group.file}, and are not drawn")
        self._group, self._names = group, names
        keys = [key for key in (*_USUAL, *_OPTIONAL) if key in DOMAINS and getattr(group, key)]
        self._samplers = {key: KeySampler(group, key, sources) for key in {*_USUAL, *keys}}
        self._has_options = len(self._samplers) > len(_USUAL) or (
            group.carries < 1 or _incremental_share(group) > 0
        )

    def draw(self, streams: Streams) -> list[Ladders]:
        """The offers that each stream gives."""
        return [unpack() for unpack in self.draw_ahead(streams)]

    def draw_ahead(self, streams: Streams) -> list[Callable[[], Ladders]]:
        """For each stream, a function that makes its offers when they are needed."""
        size = max(BLOCK // self._group.count, 1)
        batches = [self._draw_batch(streams[at : at + size]) for at in range(0, len(streams), size)]
        return [partial(batches[at // size].unpack, at % size) for at in range(len(streams))]

    def _draw_batch(self, streams: Streams) -> _Batch:
        group, count = self._group, self._group.count
        traits, carried, counts = self._draw_traits(streams)
        rows, blocks = [], []
        for at in range(0, count * len(streams), BLOCK):
            packed, block = _build(group, Traits._make(t[at : at + BLOCK] for t in traits), streams)
            rows.append(packed)
            blocks.append(block)
        built = blocks[0] if len(blocks) == 1 else _Built._make(np.concatenate(blocks, axis=1))
        discount = 1 - built.best / built.first
        _note_changes(counts, group, traits, built, discount)
        best_price = built.best * _step(group) / 10**group.price_digits
        profile = np.array([built.capacity, best_price, built.tiers, discount])
        profiles = profile.reshape(len(profile), len(streams), count)
        tallies, moments = counts.tallies(), moments_of(profiles)
        return _Batch(
            self._names, rows, profiles, tallies, moments, carried if group.carries < 1 else None
        )

    def _draw_traits(self, streams: Streams) -> tuple[Traits, NDArray[np.bool_], Counts]:
        """Return the traits end to end, and for each stream a row of who carries the item."""
        group, shape = self._group, (len(streams), self._group.count)
        usual = np.array([rng.random((group.count, len(_USUAL))) for rng in streams])
        levels = dict(zip(_USUAL, usual.transpose(2, 0, 1), strict=True))
        levels["best_price"] = correlated(
            levels["best_price"], levels["capacity"], group.correlation
        )
        samples = {key: self._samplers[key].sample(levels[key], streams) for key in _USUAL}
        carried, incremental = np.ones(shape, dtype=bool), np.zeros(shape, dtype=bool)
        if self._has_options:  # from streams of their own, so that the rest keeps its luck
            more = np.array([rng.spawn(1)[0].random((len(_OPTIONAL), shape[1])) for rng in streams])
            levels = dict(zip(_OPTIONAL, more.transpose(1, 0, 2), strict=True))
            for key in filter(self._samplers.__contains__, _OPTIONAL):
                samples[key] = self._samplers[key].sample(levels[key], streams)
            luck = levels["carries"]
            carried = (luck < group.carries) | (luck == luck.min(axis=1, keepdims=True))
            incremental = levels["pricing"] < _incremental_share(group)
        counts = Counts("ladders", carried)
        for key, sample in samples.items():
            counts.note_cut_off(sample.cut_off, f"sellers.{key}", DOMAINS[key])
        values = {"fixed_cost": np.zeros(shape), "last_break_share": np.ones(shape)}
        values |= {key: sample.values for key, sample in samples.items()}
        check_size(
            group.count, int(values["tiers"].sum(axis=1).max())
        )  # a plug-in's are only known now
        flat: dict[str, Any] = {key: rows.ravel() for key, rows in values.items()}
        return Traits(incremental=incremental.ravel(), **flat), carried, counts


def _build(group: SellerGroup, traits: Traits, streams: Streams) -> tuple[PackedRows, _Built]:
    pack, scale = traits.order_multiple, 10**group.price_digits
    smallest = -(-traits.min_order // pack)
    capacity = np.maximum(traits.capacity, smallest * pack)
    span = BreakRange(smallest, capacity // pack, group.last_break_at_capacity)
    if group.last_break_share is not None:
        last = np.rint(traits.last_break_share * span.largest).astype(np.int64)
        span = BreakRange(smallest, np.maximum(last, smallest), ends_at_largest=True)
    if isinstance(group.spacing, str):
        tier, breaks = shapes.spaced_breaks(span, traits.tiers, group.spacing, streams)
    else:
        menu = -(-np.array(sorted(group.spacing), np.int64) // pack[:, None])
        tier, breaks = shapes.chosen_breaks(span, traits.tiers, menu, streams)

    best = np.maximum(np.rint(traits.best_price * scale / _step(group)), 1)
    first = best / (1 - traits.discount)
    if first.max() * _step(group) > MAX_SCALED_COST:
        raise InputError(
            f"best_price is too high for price_digits = {group.price_digits}; lower either"
        )
    wanted = shapes.falling_prices(first, best, traits.curve, tier)
    prices = shapes.keep_assumption_2(wanted, breaks, group.assumption_2)
    if _incremental_share(group):  # an incremental payment never falls, whatever the prices
        prices[traits.incremental] = wanted[traits.incremental]
    breaks *= pack[:, None]
    breaks[:, 0] = 0
    rows = PackedRows(
        breaks,
        prices * _step(group) if _step(group) > 1 else prices,
        group.price_digits,
        capacity,
        min_order=traits.min_order,
        order_multiple=pack,
        fixed_cost=np.rint(traits.fixed_cost * scale).astype(np.int64),
        incremental=traits.incremental,
    )
    tiers = 1 + (prices[:, 1:] < prices[:, :-1]).sum(axis=1)
    return rows, _Built(capacity, prices[:, -1], prices[:, 0], wanted[:, 0], tiers, tier[:, -1] + 1)


def _note_changes(
    counts: Counts, group: SellerGroup, asked: Traits, built: _Built, discount: Floats
) -> None:
    placed, lowered = built.tiers_placed, built.first < built.first_wanted
    discounts = {"asked": asked.discount, "drawn": discount}
    counts.note("less_discount", lowered, group.assumption_2, **discounts)
    rounded = (placed > 1) & ~lowered & (np.abs(discount - asked.discount) > NOTICEABLE_DISCOUNT)
    counts.note("coarse_prices", rounded, **discounts)
    counts.note("no_room", placed < asked.tiers, asked=asked.tiers, drawn=placed)
    merged = (built.tiers < placed) & (asked.discount > 0)
    counts.note("merged", merged, asked=placed, drawn=built.tiers)
    counts.note("small_capacity", built.capacity > asked.capacity)
    counts.note("small_price", asked.best_price * 10**group.price_digits <= _step(group) / 2)


def _step(group: SellerGroup) -> int:
    """The distance between two prices on the grid, in units of the last decimal place."""
    return int(Decimal(str(group.price_step)).scaleb(group.price_digits)) if group.price_step else 1


def _incremental_share(group: SellerGroup) -> float:
    return group.pricing == "incremental" if isinstance(group.pricing, str) else group.pricing
