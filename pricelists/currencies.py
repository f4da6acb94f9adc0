"""Currency signs and codes. They are recognised so that two are never added up."""

import re
import unicodedata
from functools import lru_cache

_CODES = frozenset(
    re.findall(
        r"\w+",
        """AED ARS AUD BDT BGN BHD BRL CAD CHF CLP CNY COP CZK DKK DZD EGP EUR GBP GHS HKD HRK HUF
        IDR ILS INR IQD IRR ISK JOD JPY KES KRW KWD KZT LKR MAD MXN MYR NGN NOK NZD OMR PEN PHP PKR
        PLN QAR RON RSD RUB SAR SEK SGD THB TND TRY TWD TZS UAH UGX USD UYU VND XAF XOF ZAR""",
    )
)
# fmt: off
_SIGNS = {
    "€": "EUR", "euro": "EUR", "euros": "EUR", "£": "GBP", "us$": "USD", "$us": "USD",
    "c$": "CAD", "ca$": "CAD", "a$": "AUD", "au$": "AUD", "nz$": "NZD", "hk$": "HKD",
    "s$": "SGD", "nt$": "TWD", "mx$": "MXN", "r$": "BRL", "zł": "PLN", "kč": "CZK", "ft": "HUF",
    "lei": "RON", "₹": "INR", "₽": "RUB", "руб": "RUB", "₩": "KRW", "원": "KRW", "₺": "TRY",
    "tl": "TRY", "₪": "ILS", "₴": "UAH", "грн": "UAH", "฿": "THB", "₫": "VND", "rmb": "CNY",
    "元": "CNY", "円": "JPY", "fr": "CHF", "sfr": "CHF", "rp": "IDR", "rm": "MYR",
}
# fmt: on
# Signs that several currencies share, with the codes that each can stand for.
_SHARED = {
    "$": {"USD", "CAD", "AUD", "NZD", "HKD", "SGD", "TWD", "MXN", "ARS", "CLP", "COP", "UYU"},
    "kr": {"SEK", "NOK", "DKK", "ISK"},
    "¥": {"JPY", "CNY"},
    "rs": {"INR", "PKR", "LKR"},
}
_AMOUNT = re.compile(r"([^\d.,+\-(]*(?:(?<=[^\W\d])\.)?)\s*(.*[\d\-–])?\s*(\D*)", re.DOTALL)


@lru_cache(maxsize=256)
def currency_of(text: str) -> str:
    """Return the code for a sign or code, the sign where several currencies share it, or ""."""
    word = unicodedata.normalize("NFKC", text).replace(" ", "").rstrip(".").lower()
    if word.upper() in _CODES:
        return word.upper()
    if word in _SHARED or (len(word) == 1 and unicodedata.category(word) == "Sc" and word != "¢"):
        return _SIGNS.get(word, word)
    return _SIGNS.get(word, "")


def split_currency(text: str) -> tuple[str, str]:
    """Part an amount from the currency before or after it. Other words stay with the amount."""
    match = _AMOUNT.fullmatch(text)
    if not match or not match[2]:
        return text, ""
    before, amount, after = match.groups()
    words = [word for word in (before.strip(), after.strip()) if word]
    found = [currency_of(word) for word in words]
    if not found or not all(found):
        return text, ""
    currency = narrow(found[0], found[-1])
    return (amount, currency) if currency else (text, "")


def narrow(first: str, second: str) -> str:
    """Return the currency that two labels of one price agree on, such as "$" and "CAD", or ""."""
    if first == second or first in _SHARED.get(second, ()):
        return first
    return second if second in _SHARED.get(first, ()) else ""


def same_currency(first: str, second: str) -> bool:
    """Whether two prices can be compared. A "$" beside "CAD" may well be another dollar."""
    return first == second or {first, second} == {"$", "USD"}


def code_of(currency: str) -> str:
    """Name a currency in an option. A shell would take "$" for a variable."""
    return "USD" if currency == "$" else currency


def with_sign(currency: str) -> str:
    """Name a currency in a message, so that it is known whichever way the file had it."""
    sign = next((sign for sign, code in _SIGNS.items() if code == currency), "")
    return f"{currency} ({sign})" if len(sign) == 1 else currency
