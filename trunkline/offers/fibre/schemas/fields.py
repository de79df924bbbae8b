"""French identifiers, and the other checked fields of the forms."""

import re
from typing import Annotated

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from pydantic import AfterValidator, Field
from stdnum.fr import siret, tva

from trunkline.core.schemas import Label, Text, checked

MAX_CVLAN_RANGES = 2
CUSTOMER_VLANS = range(4096)


def _email(text: str) -> str:
    try:
        if text:
            validate_email(text)
    except ValidationError as error:
        raise ValueError(error.messages[0]) from None
    return text


def _are_cvlan_ranges(text: str) -> bool:
    matches = [re.fullmatch(r"([0-9]{1,4})(?:-([0-9]{1,4}))?", part) for part in text.split(",")]
    ranges = sorted((int(match[1]), int(match[2] or match[1])) for match in matches if match)
    if not len(matches) == len(ranges) <= MAX_CVLAN_RANGES:
        return False
    is_apart = len(ranges) == 1 or ranges[0][1] < ranges[1][0]
    return is_apart and all(first <= last and last in CUSTOMER_VLANS for first, last in ranges)


Siret = Annotated[Text, checked(siret.is_valid, _("A SIRET has 14 digits, the last a check digit"))]
VatNumber = Annotated[Text, checked(tva.is_valid, _("This is not a valid French VAT number"))]
Ape = Annotated[Text, checked(re.compile(r"[0-9]{4}[A-Z]").fullmatch, _("Write it as in 6201Z"))]
Postcode = Annotated[Text, checked(re.compile(r"[0-9]{5}").fullmatch, _("A postcode has 5 digits"))]
Email = Annotated[Text, AfterValidator(_email)]
CvlanRanges = Annotated[
    Text, checked(_are_cvlan_ranges, _("Give one or two separate ranges within 0-4095"))
]
Svlan = Annotated[int, Field(strict=True)]


def detail(text: StrOrPromise, help_text: StrOrPromise = "", *, needed: bool = False) -> Label:
    return Label(text, help_text, detail=True, needed=needed)
