"""What an offer says of one product: its questions, its price and its clauses."""

import re
from typing import Annotated, Any, Literal

from django.utils.translation import gettext as _
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from trunkline.offers.defined.document.fields import (
    NO_TEXT,
    Clause,
    DocumentPart,
    Formula,
    FormulaName,
    Key,
    Short,
    TimeOfDay,
    Words,
)

MOST_PARTS, MOST_CHOICES = 100, 2000
ANNIVERSARY = "anniversary"


def _labelled(given: Any) -> Any:
    """Choices that need no names of their own are a plain list."""
    if isinstance(given, list) and all(isinstance(each, str) for each in given):
        return dict.fromkeys(given, "")
    return given


def _day_of_year(text: str) -> str:
    if text != ANNIVERSARY and not re.fullmatch(r"(0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])", text):
        raise ValueError(_("Write a month and a day up to the 28th, as in 01-01, or “anniversary”"))
    return text


Choices = Annotated[
    dict[Annotated[str, Field(min_length=1, max_length=40)], Words],
    Field(max_length=MOST_CHOICES),
    BeforeValidator(_labelled),
]
DayCount = Literal["working", "calendar"]


class Question(DocumentPart):
    """One field of the order form. It is asked only `when` that holds."""

    type: Literal["choice", "number", "flag", "text", "date", "address", "service"]
    label: Words = NO_TEXT
    help: Words = NO_TEXT
    unit: Words = NO_TEXT
    choices: Choices = {}
    min: Formula = ""
    max: Formula = ""
    step: Short = "1"
    # For a `service`: the products of which it may be one.
    of: list[Key] = []
    # For an `address`: the table of served addresses in which it must stand.
    served_by: Short = ""
    default: Short = ""
    optional: bool = False
    when: Formula = ""
    clause: Clause = ""


class NamedValue(DocumentPart):
    """A figure that several formulas use, or that deserves a step of its own. It is not rounded."""

    formula: Formula
    label: Words = NO_TEXT
    clause: Clause = ""

    @model_validator(mode="before")
    @classmethod
    def _from_a_formula_alone(cls, given: Any) -> Any:
        return {"formula": given} if isinstance(given, str) else given


class Prohibition(DocumentPart):
    """A combination of answers that is not offered. The `message` stands at the `question`."""

    when: Formula
    message: Words
    question: Short = ""
    clause: Clause = ""


class ChargedLine(DocumentPart):
    """An amount that is rounded once, and left out unless `when` holds."""

    amount: Formula
    label: Words = NO_TEXT
    when: Formula = ""
    clause: Clause = ""


class ProductLine(ChargedLine):
    billed: Literal["once", "monthly", "yearly"]
    in_monthly_fee: bool = True


class IndexationClause(DocumentPart):
    """On this day of each year, the lines of running services are worked out again."""

    day: Annotated[str, AfterValidator(_day_of_year)]
    clause: Clause = ""


class DeliveryClause(DocumentPart):
    """Day 0 is the day of the order. With a `cut_off`, it is the next working day if the order
    came at or after that time, or not on a working day."""

    days: Formula
    counted: DayCount = "calendar"
    cut_off: TimeOfDay = ""
    moves_to_working_day: bool = False
    late_counted: DayCount | None = None
    penalty: Formula = ""
    clause: Clause = ""
    penalty_clause: Clause = ""


class RepairClause(DocumentPart):
    target: Formula
    hours: Formula = "always"
    late_hours: Formula = ""
    severities: Choices = {}
    penalty: Formula = ""
    # On the repair and availability penalties together.
    cap: Formula = ""
    cap_period: Literal["month", "quarter", "year"] = "year"
    works_notice_days: Annotated[int, Field(ge=0, le=365)] | None = None
    clause: Clause = ""
    penalty_clause: Clause = ""


class AvailabilityClause(DocumentPart):
    period: Literal["month", "quarter", "year", "contract_year"]
    target: Formula = "100%"
    hours: Formula = "always"
    penalty: Formula = ""
    clause: Clause = ""
    penalty_clause: Clause = ""


class TermClause(DocumentPart):
    """How long a service is committed for, whether that renews, and what leaving costs."""

    months: Formula = "0"
    renews_for: Formula = "0"
    notice_days: Formula = "0"
    exit_fee: Formula = ""
    clause: Clause = ""


class CancellationClause(DocumentPart):
    fee: Formula
    clause: Clause = ""


class ChangeClause(DocumentPart):
    """Answers that a change order may alter, `when` that holds."""

    answers: Annotated[list[FormulaName], Field(min_length=1)]
    label: Words = NO_TEXT
    when: Formula = ""
    fee: Formula = ""
    restarts_term: bool = False
    days: Formula = ""
    clause: Clause = ""


class MeterClause(DocumentPart):
    kind: Literal["quantity", "counter", "samples"]
    lines: Annotated[dict[Key, ChargedLine], Field(min_length=1, max_length=MOST_PARTS)]
    label: Words = NO_TEXT
    unit: Annotated[str, Field(max_length=20)] = ""


class ProductPart(DocumentPart):
    """Something that can be ordered. The answers in `title` name each service of it."""

    name: Words
    summary: Words = NO_TEXT
    on_sale: bool = True
    title: list[FormulaName] = []
    questions: Annotated[dict[FormulaName, Question], Field(max_length=MOST_PARTS)] = {}
    forbidden: Annotated[list[Prohibition], Field(max_length=MOST_PARTS)] = []
    values: Annotated[dict[FormulaName, NamedValue], Field(max_length=MOST_PARTS)] = {}
    lines: Annotated[dict[Key, ProductLine], Field(max_length=MOST_PARTS)] = {}
    indexation: IndexationClause | None = None
    delivery: DeliveryClause | None = None
    repair: RepairClause | None = None
    availability: AvailabilityClause | None = None
    term: TermClause = TermClause()
    cancellation: CancellationClause | None = None
    changes: Annotated[list[ChangeClause], Field(max_length=MOST_PARTS)] = []
    meters: Annotated[dict[Key, MeterClause], Field(max_length=10)] = {}
