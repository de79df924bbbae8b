"""Where an offer is sold: the menus of countries, their parts, time zones and currencies."""

from zoneinfo import available_timezones

import holidays
from babel.numbers import get_territory_currencies

from trunkline.core import formatting
from trunkline.offers.defined.editor.controls import Options, Spot
from trunkline.offers.defined.editor.trees import as_text


def _supported() -> dict[str, list[str]]:
    return holidays.list_supported_countries(include_aliases=False)


def countries(spot: Spot | None = None) -> Options:
    names = formatting.locale().territories
    return sorted(((code, names.get(code, code)) for code in _supported()), key=lambda p: p[1])


def subdivisions(spot: Spot) -> Options:
    country = as_text(spot.tree.get("country")).upper()
    if country not in _supported():
        return []
    aliases = holidays.country_holidays(country).get_subdivision_aliases()
    return [(code, max([code, *aliases.get(code, ())], key=len)) for code in _supported()[country]]


def time_zones(spot: Spot | None = None) -> Options:
    return [(zone, zone.replace("_", " ")) for zone in sorted(available_timezones()) if "/" in zone]


def currencies(spot: Spot | None = None) -> Options:
    names = formatting.locale().currencies
    codes = {code for country in _supported() for code in get_territory_currencies(country)}
    return [(code, f"{code} · {names.get(code, code)}") for code in sorted(codes)]
