"""Words that agree with a number, as in "{count} {count:circuit|circuits}".

The forms are for one and for more. Polish has them for 1, for 2 to 4, for 5 and more, and
optionally for fractions.
"""

import re
from collections.abc import Mapping
from decimal import Decimal

from trunkline.core import formatting

FORMS = re.compile(r"\{(?P<number>\w*):(?P<forms>[^{}|]*\|[^{}]*)\}")
_CATEGORIES = ("one", "few", "many", "other")


def agreeing(template: str, numbers: Mapping[str, Decimal | int]) -> str:
    """Choose each word's form. Where its number is not known, it is the last."""

    def chosen(match: re.Match[str]) -> str:
        forms, number = match["forms"].split("|"), numbers.get(match["number"])
        category = "other" if number is None else formatting.locale().plural_form(number)
        return forms[min(_CATEGORIES.index(category), len(forms) - 1)]

    return FORMS.sub(chosen, template) if "|" in template else template
