"""The types of a document's fields. Each reads the text that YAML or a form gives."""

import re
from collections.abc import Callable
from typing import Annotated, Any

from django.conf import settings
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    PlainValidator,
    model_validator,
)

from trunkline.core.phrases import OwnText
from trunkline.offers.defined.document.hours import read_hours, read_time
from trunkline.offers.defined.formulas.syntax import KEYWORDS

LONGEST_TEXT, LONGEST_NAME, LONGEST_KEY = 2000, 40, 24
NO_TEXT = OwnText({})


class DocumentPart(BaseModel):
    """A part of an offer's document. A field that is left empty counts as left out."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True, validate_default=False)

    @model_validator(mode="before")
    @classmethod
    def _without_blanks(cls, given: Any) -> Any:
        if isinstance(given, dict):
            return {name: value for name, value in given.items() if value != ""}
        return given


def named(label: OwnText, key: str) -> OwnText:
    """A part's label or, if it has none, its key in words."""
    return label or OwnText({"": str(capfirst(key.replace("_", " ")))})


def _own_text(given: object) -> OwnText:
    """One text for all languages, or one for each."""
    by_language = {"": given} if isinstance(given, str) else given
    if not isinstance(by_language, dict) or not all(
        isinstance(t, str) for t in by_language.values()
    ):
        raise ValueError(_("Give a text, or one for each language"))
    known = [code for code, _name in settings.LANGUAGES]
    if isinstance(given, dict) and given.keys() - set(known):
        message = _("The languages are %(languages)s. In { }, put a text with a comma in quotes")
        raise ValueError(message % {"languages": ", ".join(known)})
    if any(len(text) > LONGEST_TEXT for text in by_language.values()):
        raise ValueError(
            _("Give at most %(max_length)s characters.") % {"max_length": LONGEST_TEXT}
        )
    return OwnText({code: " ".join(text.split()) for code, text in by_language.items() if text})


def name_fault(text: str, longest: int) -> str:
    if re.fullmatch(rf"[a-z][a-z0-9_]{{0,{longest - 1}}}", text) and text not in KEYWORDS:
        return ""
    return _("A name has up to %(count)s small letters, digits and _, a letter first") % {
        "count": longest
    }


def _name(longest: int) -> AfterValidator:
    def check(text: str) -> str:
        if fault := name_fault(text, longest):
            raise ValueError(fault)
        return text

    return AfterValidator(check)


def _readable(read: Callable[[str], object]) -> AfterValidator:
    def check(text: str) -> str:
        read(text)
        return text

    return AfterValidator(check)


Words = Annotated[OwnText, PlainValidator(_own_text)]
# What formulas call something by.
FormulaName = Annotated[str, _name(LONGEST_NAME)]
# An offer's or a product's, which orders store and addresses hold.
Key = Annotated[str, _name(LONGEST_KEY)]
Formula = str
Clause = Annotated[str, Field(max_length=40)]
Short = Annotated[str, Field(max_length=100)]
Hours = Annotated[str, Field(max_length=300), _readable(read_hours)]
TimeOfDay = Annotated[str, _readable(read_time)]
