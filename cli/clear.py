"""`tierbid clear`: reads the files, buys, and prints and saves the answer."""

import logging
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from time import perf_counter
from typing import Annotated, Any, NamedTuple

import typer

from tierbid import analysis, solver
from tierbid.aligned import rounded_money
from tierbid.buying import (
    Lot,
    Purchase,
    as_json,
    as_text,
    buy,
    gap_in_percent,
    order_files,
    order_rows,
    total_in_words,
    why_not_bought,
)
from tierbid.cli.flags import (
    LIMITS,
    READING,
    Files,
    TermsFiles,
    TermsSheet,
    input_files,
    limit_options,
    option,
    reading_options,
    search_options,
    share,
    switch,
    typed_command,
    units,
    with_options,
)
from tierbid.errors import InputError
from tierbid.pricelists import TABLE_SUFFIXES, log_notices, save_table
from tierbid.solver import Award
from tierbid.solver.baskets import DEFAULT_GAP, Limits
from tierbid.wording import counted

log = logging.getLogger(__name__)

OUTPUT = "Output"
_EXIT_STATUS = {"optimal": 0, "feasible": 0, "infeasible": 1, "unknown": 1, "error": 2}
_SECONDS_BETWEEN_REPORTS = 3


class Output(NamedTuple):
    """The flags that say how to show the answer, and where to save it. None of them changes it."""

    json: Annotated[bool, switch("--json", "Print one JSON object.", OUTPUT)] = False
    explain: Annotated[
        bool,
        switch("--explain", "Set the answer beside the optimum, and say what lost money.", OUTPUT),
    ] = False
    out: Annotated[
        Path | None, option("FILE", "Save all orders as .csv, .tsv or .xlsx.", OUTPUT)
    ] = None
    orders: Annotated[
        Path | None, option("DIR", "Save one order file for each seller.", OUTPUT)
    ] = None
    plot: Annotated[
        Path | None, option("FILE", "Draw the orders as .png, .svg or .pdf.", OUTPUT)
    ] = None


@with_options(limits=limit_options, search=search_options, output=Output, reading=reading_options)
def clear(
    file: Files,
    *,
    demand: Annotated[
        list[int] | None, option("Q", "Buy this many units of one item.", parser=units)
    ] = None,
    item: Annotated[
        list[str] | None,
        option("NAME", "Choose the item. Repeat it with a --demand each to buy several."),
    ] = None,
    demands: Annotated[
        list[Path] | None,
        option("FILE", "Buy this bill of materials. Several bills add up."),
    ] = None,
    times: Annotated[int, option("N", "Buy the bill N times, as for N boards.", min=1)] = 1,
    overbuy: Annotated[
        bool, switch("--overbuy", "Buy more where that costs less or is the only way.")
    ] = False,
    terms: TermsFiles = None,
    terms_sheet: TermsSheet = None,
    gap: Annotated[
        float | None,
        option(
            "G",
            "Stop this near the optimum: 0.01% by default, or 0 for a proof.",
            LIMITS,
            parser=share,
        ),
    ] = None,
    alone: Annotated[
        bool,
        switch("--alone", "Clear each item by itself, and charge the terms afterwards.", LIMITS),
    ] = False,
    limits: Limits,
    search: dict[str, Any],
    output: Output,
    reading: dict[str, Any],
    demands_sheet: Annotated[
        str | None, option("NAME", "Read the bill from this sheet of its workbook.", READING)
    ] = None,
) -> None:
    """Find the cheapest split of an order among the sellers in a price list."""
    if bool(demand) == bool(demands):
        raise InputError("give either --demand Q, or --demands FILE for a bill of materials")
    if demands and item:
        raise InputError("--item goes with --demand; a bill of materials names its own items")
    if demands_sheet and not demands:
        log.warning("--demands-sheet has no effect without --demands.")
    inputs = [*file, *(demands or ()), *(terms or ())]
    _refuse_bad_outputs(output, inputs)

    files = replace(
        input_files(file, reading, terms, terms_sheet),
        bills=demands or (),
        wanted=_wanted(item or [], demand) if demand else (),
        times=times,
        demands_sheet=demands_sheet,
    )
    with files.asking_together(command=typed_command()):
        price_list, needs = files.read()
        log_notices(price_list.notices)
        purchase = buy(
            price_list,
            needs,
            limits=limits,
            has_terms_file=bool(terms),
            overbuy=overbuy,
            alone=alone,
            gap=DEFAULT_GAP if gap is None else gap,
            progress=_Progress(),
            **search,
        )
        if len(files.wanted) == 1 and (error := purchase.lots[0].error):
            raise InputError(error)
    explanations = []
    if output.explain:
        explanations = solver.without_compiling_if_quick(
            lambda: [_explain(lot, search) for lot in purchase.lots]
        )
    _print(purchase, explanations, output.json)
    if output.out:
        save_table(order_rows(purchase), output.out)
        log.info("Saved the order in %s", output.out)
    if output.orders:
        _save_orders(purchase, output.orders, inputs)
    if output.plot:
        figure = _draw(purchase, explanations)
        log.info("Saved the figure in %s", analysis.save_figure(figure, output.plot))
    if purchase.status == "error" and (questions := files.questions(command=typed_command())):
        raise questions
    raise typer.Exit(_EXIT_STATUS[purchase.status])


def _wanted(items: list[str], demands: list[int]) -> list[tuple[str | None, int]]:
    """Pair each --item with a --demand. Where only one of them is repeated, its last counts."""
    if len(items) == len(demands):
        return list(zip(items, demands, strict=True))
    counts = f"There are {len(items)} of --item and {len(demands)} of --demand"
    if min(len(items), len(demands)) > 1:
        raise InputError(f"give each --item a --demand of its own. {counts}.")
    if max(len(items), len(demands)) > 1:
        log.warning("%s, so only the last of each counts.", counts)
    return [(items[-1] if items else None, demands[-1])]


class _Progress:
    """Reports a long search every few seconds."""

    def __init__(self) -> None:
        self._started = self._last = perf_counter()

    def __call__(self, cost: Decimal | None, bound: Decimal) -> None:
        if (now := perf_counter()) - self._last < _SECONDS_BETWEEN_REPORTS:
            return
        self._last, best = now, "none yet"
        if cost:
            best = f"{rounded_money(cost)}, within {gap_in_percent(cost, bound)}"
        log.info("%.0f s: the best is %s. Ctrl-C stops and keeps it.", now - self._started, best)


def _refuse_bad_outputs(output: Output, inputs: list[Path]) -> None:
    """Refuse before the search what could not be saved after it."""
    if output.out and output.out.suffix.lower() not in TABLE_SUFFIXES:
        raise InputError(f"{output.out}: the name of an order must end in .csv, .tsv or .xlsx")
    if output.orders and output.orders.is_file():
        raise InputError(f"{output.orders} is a file, and --orders takes a folder")
    if output.plot:
        analysis.figure_format(output.plot)
    _refuse_to_overwrite(inputs, [path for path in (output.out, output.plot) if path])


def _refuse_to_overwrite(inputs: list[Path], outputs: list[Path]) -> None:
    for path in filter(Path.exists, outputs):
        if any(map(path.samefile, filter(Path.exists, inputs))):
            raise InputError(f"{path} is an input, and would be overwritten; use another name")


def _explain(lot: Lot, search: dict[str, Any]) -> Any:
    """The lot's award beside the optimum; None for a lot that could not be read."""
    if lot.basket is None or lot.award is None:
        return None
    if not isinstance(lot.award, Award):
        return analysis.explain_basket(lot.basket, lot.award, time_limit=search["time_limit"])
    (item,) = lot.basket.items
    options = search | {"overbuy": lot.basket.overbuy}
    return analysis.explain_award(item.offers, item.demand, lot.award, options)


def _print(purchase: Purchase, explanations: list[Any], in_json: bool) -> None:
    if in_json:
        data = [analysis.explanation_data(each) if each else None for each in explanations]
        print(as_json(purchase, data))
        for reason in why_not_bought(purchase):  # for whoever pipes the JSON away
            log.warning("%s", reason)
        return
    print(as_text(purchase))
    for lot, explanation in zip(purchase.lots, explanations, strict=False):
        if explanation:
            item = f"{next(iter(lot.demands))}: " if len(purchase.lots) > 1 else ""
            print(f"\n{item}{analysis.explanation_text(explanation)}")


def _save_orders(purchase: Purchase, folder: Path, inputs: list[Path]) -> None:
    files = order_files(purchase)
    _refuse_to_overwrite(inputs, [folder / name for name in files])
    for name, rows in files.items():
        save_table(rows, folder / name)
    log.info("Saved %s in %s", counted(len(files), "order file"), folder)
    if others := sorted({path.name for path in folder.glob("*.csv")} - files.keys()):
        log.warning("Not part of this purchase, but also in %s: %s.", folder, ", ".join(others))


def _draw(purchase: Purchase, explanations: list[Any]) -> Any:
    """The explanation of one lot, the ladders of one item, or else a bar for each seller."""
    lot, *others = purchase.lots
    if not others and any(explanations):
        return analysis.draw_explanation(explanations[0])
    if not others and lot.basket and isinstance(lot.award, Award):
        return analysis.draw_ladders(lot.basket.items[0].offers, lot.award)
    orders = [order for _, order in purchase.orders]
    if len(purchase.totals) > 1:
        orders = [o._replace(seller=f"{o.seller} {currency}") for currency, o in purchase.orders]
    title = f"The orders cost {total_in_words(purchase)}" if orders else "Nothing is bought"
    return analysis.draw_orders(orders, f"{title} ({purchase.method})")
