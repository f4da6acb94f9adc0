"""`tierbid clear`: the cheapest split of an order."""

import logging
import re
from pathlib import Path
from typing import Annotated, Any

import typer

from tierbid.buying.bill import read_demands
from tierbid.buying.purchase import Purchase, buy, buy_all
from tierbid.buying.purchase_data import bill_json, order_rows, purchase_json, worst_status
from tierbid.buying.purchase_text import bill_text, purchase_text, tips, verdict
from tierbid.cli import list_options
from tierbid.cli.method_options import given_options, with_method_options
from tierbid.solver import METHODS, InputError
from tierbid.solver.pricelists.reader import PriceList
from tierbid.solver.pricelists.reading import Reading
from tierbid.solver.pricelists.writing import TABLE_SUFFIXES, save_table

log = logging.getLogger(__name__)

_EXIT_STATUS = {"optimal": 0, "feasible": 0, "infeasible": 1, "unknown": 1, "error": 2}


def _option(metavar: str, text: str, panel: str | None = None) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel=panel)


def _units(typed: str) -> int:
    """Take 6,000 as well as 6000. A point is refused, since 6.000 could be six."""
    if not re.fullmatch(r"[0-9]{1,30}|[1-9][0-9]{0,2}([,' _][0-9]{3}){1,9}", typed.strip()):
        raise typer.BadParameter(f"give a whole number of units, such as 6000, not {typed!r}")
    return int(re.sub(r"\D", "", typed))


@with_method_options
def clear(
    file: list_options.Files,
    demand: Annotated[
        int | None, typer.Option(metavar="Q", help="The number of units to buy.", parser=_units)
    ] = None,
    item: list_options.Item = None,
    demands: Annotated[
        Path | None, _option("FILE", "A bill of materials, with the columns item and demand.")
    ] = None,
    times: list_options.Times = 1,
    overbuy: Annotated[
        bool, typer.Option("--overbuy", help="Buy more where that costs less or is the only way.")
    ] = False,
    method: Annotated[str, _option("M", f"One of {', '.join(METHODS)}.", "Search")] = "exact",
    time_limit: Annotated[
        float | None, _option("SECONDS", "Stop each search after this time (60).", "Search")
    ] = None,
    node_limit: Annotated[
        int | None, _option("N", "Stop each search after this many nodes.", "Search")
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print one JSON object.", rich_help_panel="Output")
    ] = False,
    explain: Annotated[
        bool,
        typer.Option(
            "--explain",
            help="Set the allocation beside the optimum, and say which choice lost money.",
            rich_help_panel="Output",
        ),
    ] = False,
    out: Annotated[
        Path | None, _option("FILE", "Save the order as .csv, .tsv or .xlsx.", "Output")
    ] = None,
    plot: Annotated[
        Path | None, _option("FILE", "Draw the ladders and orders: .png, .svg or .pdf.", "Output")
    ] = None,
    decimal: list_options.DecimalMark = None,
    encoding: list_options.Encoding = None,
    sheet: list_options.Sheet = None,
    column: list_options.Column = None,
    ignore: list_options.Ignore = None,
    on: list_options.On = None,
    rate: list_options.Rate = None,
    demands_sheet: Annotated[
        str | None, _option("NAME", "The sheet of the bill of materials.", list_options.READING)
    ] = None,
    **steering: Any,
) -> None:
    """Find the cheapest split of an order among the sellers in a price list."""
    if (demand is None) == (demands is None):
        raise InputError("give either --demand Q, or --demands FILE for a bill of materials")
    if demands and (item is not None or plot or explain):
        raise InputError("--item, --plot and --explain are for one item, and not for --demands")
    _check_outputs(out, plot, inputs=[*file, *filter(None, [demands])])
    options = {"method": method, **given_options(method, steering)}
    options |= {"overbuy": overbuy, "time_limit": time_limit, "node_limit": node_limit}

    from tierbid.solver.kernels import without_compiling_if_quick

    price_list = PriceList(file, Reading.of(decimal, encoding, sheet, column, ignore, on, rate))
    _say(price_list.notices)
    if demands:
        needs = read_demands(demands, price_list, sheet=demands_sheet, times=times)
        purchases = without_compiling_if_quick(lambda: buy_all(price_list, needs, **options))
    else:
        purchases = [
            without_compiling_if_quick(lambda: buy(price_list, item, demand or 0, **options))
        ]
    explained, first = None, purchases[0]
    if explain and first.award:
        from tierbid.analysis.rounds import explaining, wording

        explained = explaining.explain_award(first.offers, demand or 0, first.award, options)
    if explained and as_json:
        print(purchase_json(first, explanation=wording.explanation_data(explained)))
    else:
        _show(purchases, is_bill=bool(demands), as_json=as_json)
        if explained:
            print(f"\n{wording.explanation_text(explained)}")
    if out:
        save_table(order_rows(purchases), out)
        log.info("Saved the order in %s", out)
    if plot and explained:
        from tierbid.analysis.figures.explanation import draw_explanation
        from tierbid.analysis.figures.saving import save_figure

        log.info("Saved the figure in %s", save_figure(draw_explanation(explained), plot))
    elif plot:
        _draw(purchases[0], plot)
    raise typer.Exit(_EXIT_STATUS[worst_status(purchases)])


def _check_outputs(out: Path | None, plot: Path | None, inputs: list[Path]) -> None:
    """Refuse before the search what could not be saved after it."""
    if out and out.suffix.lower() not in TABLE_SUFFIXES:
        raise InputError(f"{out}: the name of an order must end in .csv, .tsv or .xlsx")
    if plot:
        from tierbid.analysis.figures.saving import figure_format

        figure_format(plot)
    for output in filter(None, (out, plot)):
        if output.exists() and any(path.exists() and path.samefile(output) for path in inputs):
            raise InputError(f"{output} is an input, and would be overwritten; use another name")


def _say(notices: list[str]) -> None:
    for notice in notices:
        log.warning("%s", notice)


def _show(purchases: list[Purchase], is_bill: bool, as_json: bool) -> None:
    for purchase in purchases:
        _say(purchase.notices)
    if not as_json:
        print(bill_text(purchases) if is_bill else purchase_text(purchases[0]))
        return
    print(bill_json(purchases) if is_bill else purchase_json(purchases[0]))
    for purchase in purchases:  # whoever pipes the JSON away still learns why nothing is bought
        if purchase.cost is None:
            label = [f"{purchase.item}:"] if is_bill else []
            _say([" ".join([*label, verdict(purchase), *tips(purchase)])])


def _draw(purchase: Purchase, path: Path) -> None:
    from tierbid.analysis.figures.auction import draw_ladders
    from tierbid.analysis.figures.saving import save_figure

    assert purchase.award is not None
    save_figure(draw_ladders(purchase.offers, purchase.award), path)
    log.info("Saved the figure in %s", path)
