"""The files of one call, which are read together and whose questions are asked together."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date

from tierbid.encodings import FilePath
from tierbid.errors import InputError
from tierbid.pricelists.bills.bill import Need, read_demands
from tierbid.pricelists.price_list import Paths, PriceList, each_path
from tierbid.pricelists.reading import Pairs, Question, Reading, option_for
from tierbid.solver import Offer

log = logging.getLogger(__name__)

_MOST_QUESTIONS = 30


@dataclass(frozen=True)
class InputFiles:
    """Price lists, with any bills and terms. `wanted` has the demands that are in no file."""

    offers: Paths
    reading: Reading
    bills: Paths = ()
    wanted: Sequence[tuple[str | None, int]] = ()
    times: int = 1
    terms: Paths | None = None
    """None if the caller cannot apply terms, so that a price list must have none."""
    demands_sheet: str | None = None
    terms_sheet: str | None = None

    def read(self) -> tuple[PriceList, list[Need]]:
        price_list = PriceList(self.offers, self.reading, with_terms=self.terms is not None)
        for path in each_path(self.terms or ()):
            price_list.add_terms(path, self.terms_sheet)
        needs = read_demands(
            self.bills, price_list, wanted=self.wanted, sheet=self.demands_sheet, times=self.times
        )
        price_list.refuse_unused_options()
        return price_list, needs

    @contextmanager
    def asking_together(self, item: str | None = None, command: str = "") -> Iterator[None]:
        """Where the block fails on the first of several questions, raise them all."""
        try:
            yield
        except InputError as error:
            raise self.questions(item, command) or error from None

    def questions(self, item: str | None = None, command: str = "") -> InputError | None:
        """All questions as one error, if there are several. It ends in `command` and the answers.

        One answer can raise the next question, so the files are read again after each.
        """
        files, asked, answers = self, list[str](), list[str]()
        while error := files._first_question(item):
            is_new = str(error) not in asked
            asked += [str(error)] if is_new else []
            if not (is_new and isinstance(error, Question)) or len(answers) == _MOST_QUESTIONS:
                break
            answers.append(option_for(error.name, error.role))
            files = replace(files, reading=error.answered(files.reading))
        if len(asked) < 2:
            return None
        numbered = "\n".join(f"{number}. {text}" for number, text in enumerate(asked, 1))
        line = " ".join([command, *answers]) if command else files.reading.as_arguments()
        rest = " but the last" if error else ""
        return InputError(
            f"there are {len(asked)} questions.\n{numbered}\nThe line below gives the first answer "
            f"to each{rest}. Change any answer that is wrong for your files.\n{line}"
        )

    def _first_question(self, item: str | None) -> InputError | None:
        """That about the files, or else about the offers of the items that are wanted."""
        try:
            price_list, needs = self.read()
            named = {price_list.find(item)} if item else {need.item for need in needs}
        except InputError as error:
            return error
        items = [each for each in price_list.items if each in named or not named]
        errors = (error for each in items for error in price_list.inspect(each).errors)
        return next((error for error in errors if isinstance(error, Question)), None)


def read_offers(
    path: FilePath | Sequence[FilePath],
    item: str | None = None,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    column: Pairs | None = None,
    ignore: Iterable[str] | None = None,
    on: date | str | None = None,
    rate: Pairs | None = None,
) -> list[Offer]:
    """Read the offers for one item from one or more price lists. What was assumed is logged.

    Args:
        path: The price lists: CSV, TSV, xlsx, xls or ods files.
        item: The item to read, if the lists hold several.
        decimal: The decimal mark, "." or ",", where a number such as 1,250 can be read both ways.
        encoding: The code page of a text file that is not Unicode, such as "cp1251".
        sheet: The sheet of a workbook.
        column: The roles of columns, as in `{"unit_price": "Netto"}` or `"unit_price=Netto"`. A
            column's letter can stand for its header.
        ignore: The columns to pass over, and the first words of notes to pass over.
        on: The day whose prices are wanted, if not today.
        rate: What each currency is worth in yours, as in `{"USD": 0.92}`.

    Returns:
        The offers, in the order of the files. Sellers without stock are left out.

    Raises:
        InputError: If a line is at fault, or if the meaning of a column is in doubt. The message
            names the line, and any argument that settles the doubt.

    Examples:
        >>> offers = read_offers("examples/quotes.csv", "M4 insert")
        >>> offers[0].seller
        'Alder'
    """
    files = InputFiles(path, Reading.of(decimal, encoding, sheet, column, ignore, on, rate))
    with files.asking_together(item):
        price_list, _ = files.read()
        quotes = price_list.quotes(item)
    for notice in price_list.notices + quotes.notices:
        log.warning("%s", notice)
    return quotes.offers
