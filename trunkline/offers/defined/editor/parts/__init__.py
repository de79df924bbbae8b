"""Each part of a document, described once. Forms, outlines and comparisons are made from these."""

from django.utils.translation import gettext as _

from trunkline.offers.defined.document.faults import Place
from trunkline.offers.defined.document.yaml_text import Tree
from trunkline.offers.defined.editor.parts.kinds import PartKind
from trunkline.offers.defined.editor.parts.of_a_product import (
    CHANGE,
    LINE,
    METER,
    METER_LINE,
    PRODUCT,
    PROHIBITION,
    QUESTION,
    VALUE,
)
from trunkline.offers.defined.editor.parts.of_an_offer import (
    ABOUT,
    BILLING,
    CALENDAR,
    EXAMPLE,
    HOURS,
    TABLE,
    WORDS,
)
from trunkline.offers.defined.editor.parts.of_the_terms import (
    AVAILABILITY,
    CANCELLATION,
    DELIVERY,
    INDEXATION,
    REPAIR,
    TERM,
)

__all__ = [
    "ABOUT",
    "AVAILABILITY",
    "BILLING",
    "CALENDAR",
    "CANCELLATION",
    "CHANGE",
    "CLAUSES",
    "DELIVERY",
    "EXAMPLE",
    "HOURS",
    "INDEXATION",
    "LINE",
    "METER",
    "METER_LINE",
    "OF_THE_OFFER",
    "PARTS",
    "PRODUCT",
    "PROHIBITION",
    "QUESTION",
    "REPAIR",
    "TABLE",
    "TERM",
    "VALUE",
    "WORDS",
    "PartKind",
    "kind_at",
    "part_holding",
    "row_title",
    "trail_to",
]

OF_THE_OFFER = (ABOUT, CALENDAR, BILLING, WORDS)
CLAUSES = (DELIVERY, REPAIR, AVAILABILITY, TERM, CANCELLATION, INDEXATION)
PARTS = (
    *OF_THE_OFFER,
    HOURS,
    TABLE,
    PRODUCT,
    QUESTION,
    PROHIBITION,
    VALUE,
    LINE,
    *CLAUSES,
    CHANGE,
    METER,
    METER_LINE,
    EXAMPLE,
)


def kind_at(place: Place) -> PartKind | None:
    return next((kind for kind in PARTS if kind.fits(place)), None)


def part_holding(place: Place) -> tuple[Place, str]:
    """The innermost part that a place lies in, and the name of its value there. Empty if none."""
    for top in (ABOUT, CALENDAR):
        if place and any(control.name == place[0] for control in top.controls):
            return (top.pattern,), str(place[0])
    for length in range(len(place), 0, -1):
        if kind := kind_at(place[:length]):
            return place[:length], str(place[length]) if place[length:] else kind.bare
    return (), ""


def trail_to(tree: Tree, place: Place) -> list[str]:
    """The titles of a part and of those that hold it."""
    holders = (place[:length] for length in range(1, len(place) + 1))
    return [kind.title_of(kind.spot(tree, at)) for at in holders if (kind := kind_at(at))]


def row_title(number: int) -> str:
    return _("Row %(row)s") % {"row": number}
