"""A number as someone types it into a form."""

import re

from babel import numbers

from trunkline.core import formatting

_GROUPED = r"[+-]?[1-9][0-9]{{0,2}}(\{mark}[0-9]{{3}})+"


class AmbiguousNumber(ValueError):
    """A number that can be read in two ways, such as 1.257 where the point groups thousands."""


def in_plain_form(typed: str) -> str:
    """With a decimal point and no grouping. What is no number is left to the field to refuse."""
    text = re.sub(r"\s", "", typed).replace("−", "-")
    marks = re.findall("[.,]", text)
    if len(marks) == 1:
        groups = marks[0] == numbers.get_group_symbol(formatting.locale())
        if groups and re.fullmatch(_GROUPED.format(mark=marks[0]), text):
            raise AmbiguousNumber(text)
        return text.replace(",", ".")
    if marks and (whole := re.match(_GROUPED.format(mark=marks[0]), text)):
        rest = text[whole.end() :]
        if not rest or (rest[0] in ".," and rest[0] != marks[0]):
            return whole[0].replace(marks[0], "") + rest.replace(",", ".")
    return text


def in_local_form(value: object) -> str:
    return str(value).replace(".", numbers.get_decimal_symbol(formatting.locale()))
