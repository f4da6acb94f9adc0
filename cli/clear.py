"""`tierbid clear`: the cheapest split of an order."""

from pathlib import Path
from typing import Annotated, Any

import typer

from tierbid.cli import basket_options, list_options
from tierbid.cli.clearing import Output, clear_each, clear_jointly, clear_one, say
from tierbid.cli.method_options import given_options, with_method_options
from tierbid.errors import InputError
from tierbid.pricelists import Need, PriceList, Reading, basket_of, read_demands
from tierbid.solver import METHODS
from tierbid.solver.baskets import DEFAULT_GAP, Limits

_EXIT_STATUS = {"optimal": 0, "feasible": 0, "infeasible": 1, "unknown": 1, "error": 2}


def _option(metavar: str, text: str, panel: str | None = None) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel=panel)


@with_method_options
def clear(
    file: list_options.Files,
    demand: Annotated[
        int | None,
        typer.Option(
            metavar="Q", help=("The number of units to buy."), parser=basket_options.units
        ),
    ] = None,
    item: list_options.Item = None,
    demands: Annotated[
        Path | None, _option("FILE", "A bill of materials, with the columns item and demand.")
    ] = None,
    times: list_options.Times = 1,
    overbuy: Annotated[
        bool, typer.Option("--overbuy", help="Buy more where that costs less or is the only way.")
    ] = False,
    terms: basket_options.Terms = None,
    terms_sheet: basket_options.TermsSheet = None,
    gap: basket_options.Gap = None,
    alone: basket_options.Alone = False,
    max_sellers: basket_options.MaxSellers = None,
    min_sellers: basket_options.MinSellers = None,
    max_share: basket_options.MaxShare = None,
    exclude: basket_options.Exclude = None,
    require: basket_options.Require = None,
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
    orders: Annotated[
        Path | None, _option("DIR", "Save one order file for each seller.", "Output")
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
    output = Output(as_json, explain, out, orders, plot, [*file, *filter(None, [demands, terms])])
    output.check()
    limits = basket_options.limits_of(max_sellers, min_sellers, max_share, exclude, require)
    options = {"method": method, **given_options(method, steering)}
    options |= {"time_limit": time_limit, "node_limit": node_limit}

    reading = Reading.of(decimal, encoding, sheet, column, ignore, on, rate)
    price_list = PriceList(file, reading, with_terms=True)
    if terms:
        price_list.add_terms(terms, terms_sheet)
    say(price_list.notices)
    if demands:
        needs = read_demands(demands, price_list, sheet=demands_sheet, times=times)
    else:
        needs = [Need(price_list.find(item), (demand or 0) * times)]
    price_list.refuse_unused_options()

    if terms or orders or limits != Limits() or price_list.terms.by_seller():
        quoted = basket_of(price_list, needs, limits, overbuy)
        options |= {"gap": DEFAULT_GAP if gap is None else gap, "alone": alone}
        status = clear_jointly(price_list, quoted, options, output, is_bill=bool(demands))
    elif demands:
        status = clear_each(price_list, needs, options | {"overbuy": overbuy}, output)
    else:
        status = clear_one(price_list, needs[0], options | {"overbuy": overbuy}, output)
    raise typer.Exit(_EXIT_STATUS[status])
