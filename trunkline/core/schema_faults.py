"""Pydantic's faults by type, in words that can be translated. The names are its context's."""

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

_NUMBER, _WHOLE_NUMBER = _("Give a valid number."), _("Give a whole number.")

WORDING: dict[str, StrOrPromise] = {
    "missing": _("This field is required."),
    "extra_forbidden": _("There is no such field."),
    "model_type": _("Give an object with named fields."),
    "dict_type": _("Give an object with named fields."),
    "bool_parsing": _("Give true or false."),
    "list_type": _("Give a list."),
    "bool_type": _("Give true or false."),
    "string_type": _("Give a text."),
    "string_pattern_mismatch": _(
        "This has a line break or another character that does not belong here."
    ),
    "string_too_short": _("The least number of characters is %(min_length)s."),
    "string_too_long": _("Give at most %(max_length)s characters."),
    "too_short": _("The least number of entries is %(min_length)s."),
    "too_long": _("The greatest number of entries is %(max_length)s."),
    "int_type": _WHOLE_NUMBER,
    "int_parsing": _WHOLE_NUMBER,
    "int_from_float": _WHOLE_NUMBER,
    "decimal_type": _NUMBER,
    "decimal_parsing": _NUMBER,
    "finite_number": _NUMBER,
    "decimal_max_places": _("The greatest number of decimal places is %(decimal_places)s."),
    "greater_than": _("It must be greater than %(gt)s."),
    "greater_than_equal": _("It must be greater than or equal to %(ge)s."),
    "less_than": _("It must be less than %(lt)s."),
    "less_than_equal": _("It must be less than or equal to %(le)s."),
    "enum": _("Choose one of %(expected)s."),
    "literal_error": _("Choose one of %(expected)s."),
}
