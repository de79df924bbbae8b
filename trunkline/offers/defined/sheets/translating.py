"""A document's few English words, those of its hours and bands, in the active language."""

import re

from django.utils.dates import WEEKDAYS_ABBR
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from trunkline.core.phrases import Phrase
from trunkline.offers.defined.document.hours import WEEKDAYS
from trunkline.offers.defined.formulas.bands import read_band
from trunkline.offers.defined.formulas.tables import ANY, read_cell
from trunkline.offers.defined.formulas.values import QUANTITY, shown


def hours_in_words(hours: str) -> str:
    words = {day: str(WEEKDAYS_ABBR[number]) for number, day in enumerate(WEEKDAYS)}
    words |= {"holidays too": _("holidays too"), "-": "–"}
    return re.sub("|".join(words), lambda found: words[found[0]], hours.lower())


def band_in_words(cell: str) -> str:
    band = read_band(cell)
    if band is None or band.is_point:
        return _("any") if cell == ANY else cell
    words = {
        "up to": pgettext("band", "up to"),
        "or more": pgettext("band", "or more"),
        "from": pgettext("band", "from"),
        "over": pgettext("band", "over"),
        "below": pgettext("band", "below"),
        "to": "–",
    }

    def worded(found: re.Match[str]) -> str:
        value = read_cell(found[0])
        return words.get(found[0]) or str(Phrase.of(shown(found[0] if value is None else value)))

    pattern = "|".join([*words, r"[0-9]{4}-[0-9]{2}-[0-9]{2}", QUANTITY])
    return re.sub(pattern, worded, cell.lower())
