"""An offer's document as a whole: who it is, its calendar, its tables, products and examples."""

from typing import Annotated, Any, Literal, get_args

from django.utils.translation import gettext as _
from pydantic import BaseModel, BeforeValidator, Field, ValidationError
from pydantic_core import ErrorDetails

from trunkline.core.schemas import Day, message_of
from trunkline.offers.defined.document.faults import DocumentFault, FaultyDocument, Place
from trunkline.offers.defined.document.fields import (
    NO_TEXT,
    Clause,
    DocumentPart,
    FormulaName,
    Hours,
    Key,
    Short,
    Words,
)
from trunkline.offers.defined.document.products import MOST_PARTS, Choices, ProductPart
from trunkline.offers.defined.document.yaml_text import Tree
from trunkline.offers.defined.formulas.kinds import unknown

MOST_PRODUCTS, MOST_EXAMPLES, MOST_KEYS = 50, 500, 8
RuleName = Literal["quote", "delivery", "repair", "availability", "termination", "usage"]

Code = Annotated[
    Short, BeforeValidator(lambda text: text.upper() if isinstance(text, str) else text)
]


class TablePart(DocumentPart):
    """Each row holds its `keys`, and then a cell for each of the `columns`.

    With `across`, the columns are the values of one more key, which that names.
    """

    keys: Annotated[list[Short], Field(max_length=MOST_KEYS)] = []
    across: Short = ""
    columns: Annotated[Choices, Field(min_length=1)]
    rows: Annotated[list[list[Short]], Field(min_length=1)]
    title: Words = NO_TEXT
    clause: Clause = ""
    # Services that are pinned to earlier versions then read this version's table too.
    reaches_running_services: bool = False


class BillingPart(DocumentPart):
    """What a new agreement starts with."""

    months: Annotated[int, Field(ge=1, le=3)] = 1
    timing: Literal["arrears", "advance"] = "arrears"
    days_to_pay: Annotated[int, Field(ge=0, le=365)] = 30


class MilestoneWords(DocumentPart):
    """The offer's own words for the day on which time starts to run, the due date and delivery."""

    clock_start: Words = NO_TEXT
    due: Words = NO_TEXT
    delivery: Words = NO_TEXT


class WorkedExample(DocumentPart):
    """A calculation with the figures that it must give, or the refusal that it must meet."""

    rule: RuleName
    input: dict[str, Any]
    expect: dict[str, Short] = {}
    error: Literal["not_offered", "invalid_input"] | None = None
    name: Short = ""


class OfferDocument(DocumentPart):
    key: Key
    name: Words
    summary: Words = NO_TEXT
    valid_from: Day | None = None
    country: Code
    subdivision: Short = ""
    time_zone: Short
    currency: Code
    # The first is that of its documents, unless an agreement has another.
    languages: Annotated[list[Short], Field(min_length=1)] = ["en"]
    working_days: Hours = "mon-fri"
    # Further holidays: 12-24 for each year, or 2027-05-03 for one.
    closed_on: Annotated[list[Short], Field(max_length=1000)] = []
    hours: Annotated[dict[FormulaName, Hours], Field(max_length=MOST_PARTS)] = {}
    claim_days: Annotated[int, Field(ge=1, le=3660)] | None = None
    forbids_agreed_prices: bool = False
    billing: BillingPart = BillingPart()
    words: MilestoneWords = MilestoneWords()
    tables: Annotated[dict[FormulaName, TablePart], Field(max_length=MOST_PARTS)] = {}
    products: Annotated[dict[Key, ProductPart], Field(max_length=MOST_PRODUCTS)] = {}
    examples: Annotated[list[WorkedExample], Field(max_length=MOST_EXAMPLES)] = []


def document_of(tree: Tree) -> OfferDocument:
    """Raises FaultyDocument if a part is missing, unknown or malformed."""
    try:
        return OfferDocument.model_validate(tree)
    except ValidationError as error:
        raise FaultyDocument([_fault(each) for each in error.errors()[:100]]) from None


def _fault(error: ErrorDetails) -> DocumentFault:
    place: Place = tuple(step for step in error["loc"] if step != "[key]")
    if error["type"] == "extra_forbidden":
        known = _fields_at(place[:-1])
        return DocumentFault(
            place, unknown(_("“%(name)s” is unknown here."), str(place[-1]), known)
        )
    return DocumentFault(place, message_of(error))


def _fields_at(place: Place) -> list[str]:
    model: type[BaseModel] = OfferDocument
    steps = iter(place)
    for step in steps:
        annotation = model.model_fields[str(step)].annotation
        if getattr(annotation, "__origin__", None) in (dict, list):
            next(steps, None)
        models = (annotation, *get_args(annotation))
        model = next(m for m in models if isinstance(m, type) and issubclass(m, BaseModel))
    return list(model.model_fields)
