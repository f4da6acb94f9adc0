"""Runs `tierbid clear` once its files are read, and prints and saves the answer."""

import logging
from decimal import Decimal
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

from tierbid.buying import (
    JointPurchase,
    Purchase,
    bill_json,
    bill_text,
    buy,
    buy_all,
    buy_jointly,
    gap_in_percent,
    joint_json,
    joint_rows,
    joint_text,
    joint_verdict,
    order_files,
    order_rows,
    purchase_json,
    purchase_text,
    tips,
    verdict,
    worst_status,
)
from tierbid.errors import InputError
from tierbid.pricelists import TABLE_SUFFIXES, Need, PriceList, Quoted, save_table
from tierbid.wording import counted

log = logging.getLogger(__name__)

_SECONDS_BETWEEN_REPORTS = 3
_MOST_ALIKE = 5


class Output(NamedTuple):
    as_json: bool
    explain: bool
    out: Path | None
    orders: Path | None
    plot: Path | None
    inputs: list[Path]

    def check(self) -> None:
        """Refuse before the search what could not be saved after it."""
        if self.out and self.out.suffix.lower() not in TABLE_SUFFIXES:
            raise InputError(f"{self.out}: the name of an order must end in .csv, .tsv or .xlsx")
        if self.orders and self.orders.is_file():
            raise InputError(f"{self.orders} is a file, and --orders takes a folder")
        if self.plot:
            from tierbid.analysis import figure_format

            figure_format(self.plot)
        self.spare_inputs(*filter(None, (self.out, self.plot)))

    def spare_inputs(self, *outputs: Path) -> None:
        for path in filter(Path.exists, outputs):
            if any(map(path.samefile, filter(Path.exists, self.inputs))):
                raise InputError(f"{path} is an input, and would be overwritten; use another name")


def say(notices: list[str]) -> None:
    """Of a remark that is made for many items, only the first few."""
    alike: dict[str, list[str]] = {}
    for notice in notices:
        alike.setdefault("".join(notice.split(": ")[1:-1]) or notice, []).append(notice)
    for same in alike.values():
        for notice in same[:_MOST_ALIKE]:
            log.warning("%s", notice)
        if len(same) > _MOST_ALIKE:
            log.warning("The same holds in %d more places.", len(same) - _MOST_ALIKE)


def clear_one(price_list: PriceList, need: Need, options: dict[str, Any], output: Output) -> str:
    """Each of these three returns the status."""
    from tierbid.solver import without_compiling_if_quick

    item, demand = need.item or None, need.demand or 0
    purchase = without_compiling_if_quick(lambda: buy(price_list, item, demand, **options))
    assert purchase.award is not None
    say(purchase.notices)
    if output.explain:
        _explain(purchase, options, output)
    else:
        print(purchase_json(purchase) if output.as_json else purchase_text(purchase))
    if output.plot and not output.explain:
        from tierbid.analysis import draw_ladders

        _save_figure(draw_ladders(purchase.offers, purchase.award), output.plot)
    return _finish([purchase], output, labelled=False)


def clear_each(
    price_list: PriceList, needs: list[Need], options: dict[str, Any], output: Output
) -> str:
    from tierbid.solver import without_compiling_if_quick

    purchases = without_compiling_if_quick(lambda: buy_all(price_list, needs, **options))
    say([notice for purchase in purchases for notice in purchase.notices])
    print(bill_json(purchases) if output.as_json else bill_text(purchases))
    return _finish(purchases, output, labelled=True)


def clear_jointly(
    price_list: PriceList, quoted: Quoted, options: dict[str, Any], output: Output, is_bill: bool
) -> str:
    from tierbid.solver import without_compiling_if_quick

    if output.plot or output.explain:
        raise InputError("--plot and --explain are for one item, without terms or limits")
    say(quoted.notices)
    options = options | {"progress": _Progress()}
    purchase = without_compiling_if_quick(lambda: buy_jointly(price_list, quoted, **options))
    print(joint_json(purchase, is_bill) if output.as_json else joint_text(purchase))
    if output.as_json and purchase.award.cost is None:
        say([joint_verdict(purchase)])
    if output.out:
        save_table(joint_rows(purchase, purchase.award.orders), output.out)
        log.info("Saved the order in %s", output.out)
    if output.orders:
        _save_orders(purchase, output.orders, output)
    return purchase.award.status


class _Progress:
    def __init__(self) -> None:
        self._started = self._last = perf_counter()

    def __call__(self, cost: Decimal | None, bound: Decimal) -> None:
        if (now := perf_counter()) - self._last >= _SECONDS_BETWEEN_REPORTS:
            self._last = now
            best = f"{cost:.2f}, within {gap_in_percent(cost, bound)}" if cost else "none yet"
            log.info(
                "%.0f s: the best is %s. Ctrl-C stops and keeps it.", now - self._started, best
            )


def _save_orders(purchase: JointPurchase, folder: Path, output: Output) -> None:
    files = order_files(purchase)
    output.spare_inputs(*(folder / name for name in files))
    for name, rows in files.items():
        save_table(rows, folder / name)
    log.info("Saved %s in %s", counted(len(files), "order file"), folder)
    if others := sorted({path.name for path in folder.glob("*.csv")} - files.keys()):
        say([f"Not part of this purchase, but also in {folder}: {', '.join(others)}."])


def _explain(purchase: Purchase, options: dict[str, Any], output: Output) -> None:
    from tierbid.analysis import explaining, wording

    assert purchase.award is not None
    found = explaining.explain_award(purchase.offers, purchase.demand or 0, purchase.award, options)
    if output.as_json:
        print(purchase_json(purchase, explanation=wording.explanation_data(found)))
    else:
        print(f"{purchase_text(purchase)}\n\n{wording.explanation_text(found)}")
    if output.plot:
        from tierbid.analysis import draw_explanation

        _save_figure(draw_explanation(found), output.plot)


def _save_figure(figure: Any, path: Path) -> None:
    from tierbid.analysis import save_figure

    log.info("Saved the figure in %s", save_figure(figure, path))


def _finish(purchases: list[Purchase], output: Output, labelled: bool) -> str:
    for purchase in purchases:  # whoever pipes the JSON away still learns why nothing is bought
        if output.as_json and purchase.cost is None:
            label = [f"{purchase.item}:"] * labelled
            say([" ".join([*label, verdict(purchase), *tips(purchase)])])
    if output.out:
        save_table(order_rows(purchases), output.out)
        log.info("Saved the order in %s", output.out)
    return worst_status(purchases)
