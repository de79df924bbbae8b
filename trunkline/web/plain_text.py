"""Typed text holds no control characters. A name or a reference holds no line break either."""

import re

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")
_BREAK = re.compile("[\n\r\t\u2028\u2029]")
# A field that takes no more than this is for one line.
LONGEST_LINE = 500


def fault_of(text: str, max_length: int | None) -> str:
    if _CONTROL.search(text):
        return _("This has a character that is not text.")
    is_one_line = max_length is not None and max_length <= LONGEST_LINE
    return _("Write this on one line, without tabs.") if is_one_line and _BREAK.search(text) else ""


def require_plain(text: object, max_length: int | None) -> None:
    """A text field may give something else, such as a UUID."""
    if isinstance(text, str) and (fault := fault_of(text, max_length)):
        raise ValidationError(fault)


def without_controls(text: str) -> str:
    """For what was stored before it was checked."""
    return _CONTROL.sub("", text)
