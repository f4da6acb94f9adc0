"""The errors that tierbid raises on purpose."""


class InputError(ValueError):
    """Input that cannot be used. The message is written for the person who supplied it."""


class UnsupportedOfferError(InputError):
    """A valid offer that the chosen method cannot take.

    Attributes:
        seller: The name of the offer.
        min_qty: The break of the tier at fault, or None where the whole offer is meant.
    """

    def __init__(self, message: str, seller: str = "", min_qty: int | None = None) -> None:
        super().__init__(message)
        self.seller = seller
        self.min_qty = min_qty


class TooLargeError(InputError):
    """An order whose cost does not fit the integers in which it must be priced."""


class RunStoppedError(RuntimeError):
    """The disk or the cluster failed. Finished work is kept, and the same call resumes."""
