"""The trade's words around a unit ("Million Cubic Feet", "kg CO2/gal of fuel"), put in symbols."""

import re
from collections.abc import Callable

from airshed.core.keys import unaccented

SCALES = {
    **dict.fromkeys(("thousand", "thousands", "millier", "milliers", "thous", "thsd"), "1e3"),
    **dict.fromkeys(("million", "millions", "mln"), "1e6"),
    **dict.fromkeys(("billion", "billions", "milliard", "milliards"), "1e9"),
}

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_SYMBOLS = str.maketrans("¹²³⁻−₂ₓµμ\xa0\u202f’", "123--2xuu  '")
# A mass of the pollutant itself. "kg C" and "kg N" are not among them: they count one element.
_SUBSTANCE = re.compile(
    r"(?i)(?<=[a-z])[ -](?:of |de |d')?(?:eq\.? ?)?"
    r"(CO2(?:[ -]?eq?\b\.?)?|CO|CH4|N2O|NO[x2]|SO[x2]|NH3"
    r"|PM(?:10|2[.,]5)?|TSP|VOCs?|COV|T?HC|[TR]OG)"
    r"(?=\s*(?:$|/|pe?a?r\b))"
)
_BURNT = re.compile(
    r"(?i)(?<=[\w)])(?: (?:of |de |d')?(?:fuel|gasoline|petrol|diesel|oil|natural gas|gas|propane"
    r"|lpg|coal|wood|waste|product"
    r"|carburant|combustible|essence|mazout|gaz naturel|gaz|charbon|bois"
    r"|heat input|burn(?:ed|t)|consumed|used|sold|produced|processed|throughput|travell?ed"
    r"|brulee?s?|consommee?s?|vendue?s?)\b)+(?=\s*(?:$|/|pe?a?r\b))"
)
_PHRASES: list[tuple[str, str | Callable[[re.Match[str]], str]]] = [
    (rf"\b({'|'.join(SCALES)})\b(?: of\b| de\b| d')?", lambda m: f"{SCALES[m[1].lower()]} "),
    (r"(?<![\w.])E([369])(?=[a-z])", r"1e\1 "),  # E6FT3, as in EPA's inventory system
    (r"\bstandard (?=cu)", ""),
    (r"\b(?:cubic|cu\.?) ([a-z]+)", r"\g<1>3"),
    (r"\b(?:square|sq\.?) ([a-z]+)", r"\g<1>2"),
    (r"\b([a-z]+) cubes?\b", r"\g<1>3"),
    (r"\b([a-z]+) carres?\b", r"\g<1>2"),
    (r"\bvehicle[ -]miles? travell?ed", "VMT"),
    (r"\btonnes? courtes?", "short ton"),
    (r"\btonnes? metriques?", "tonne"),
    (r"\bgal(?:lons?)?\.? (?:imp(?:erial|eriaux)?\b\.?)", "imp gal"),
    (r"\bgal(?:lons?)? (?:US|americains?)\b", "gal"),
    (r"\b(in|mm) (hg|h2o|wc)\b", r"\1\2"),
    (r"\bpar\b", "per"),
    (r"[ .·]([a-z]+)\^?-([123])\b", lambda m: f"/{m[1]}{m[2].strip('1')}"),  # g s-1
    (r"\b(short|long|metric|us|uk|imp|imperial|nautical)[ .-]+", r"\1_"),
]


def _plain(text: str) -> str:
    text = re.sub("(?<=10)[⁰¹²³⁴-⁹]+", lambda n: "^" + n[0].translate(_SUPERSCRIPTS), text)
    return unaccented(text.translate(_SYMBOLS)).strip()


def substance(unit: str) -> str | None:
    """The pollutant that a unit names, if any.

    >>> substance("kg CO2/gal"), substance("kg/tonne fuel")
    ('CO2', None)
    """
    found = _SUBSTANCE.search(_plain(unit))
    return found[1] if found else None


def in_symbols(text: str) -> str:
    """A unit with nothing but numbers and the names of `units.txt`.

    >>> in_symbols("lb NOx per Million Standard Cubic Feet of gas burned")
    'lb per 1e6  Feet3'
    """
    text = _plain(text)
    for pattern, symbols in _PHRASES:
        text = re.sub(pattern, symbols, text, flags=re.IGNORECASE)
    return _BURNT.sub("", _SUBSTANCE.sub("", text)).strip()
