"""The values in which a product describes itself to pages and documents."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from django.db import models
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.core.phrases import Phrase


class OrderKind(models.TextChoices):
    """What an order does: it makes, replaces, changes or ends a service."""

    CREATION = "creation", _("Creation")
    MIGRATION = "migration", _("Migration")
    MODIFICATION = "modification", _("Modification")
    TERMINATION = "termination", _("Termination")


class Term(NamedTuple):
    """An offer's own word for something, with a short gloss."""

    word: StrOrPromise
    gloss: StrOrPromise


class Vocabulary(NamedTuple):
    """A product's words for the three milestones of an order, and how they come about."""

    clock_start: Term
    due: Term
    delivery: Term
    starts_on_acceptance: bool = False
    # There is no due date until both sides agree on one, and no delivery before it.
    is_date_agreed: bool = False
    has_due_date: bool = True


class PrintedForm(NamedTuple):
    """The template and the title of a document that an order gets."""

    template: str
    title: Phrase


class Section(NamedTuple):
    """A titled group of labels and values that describes a service.

    A `figure` is HTML, for a drawing or a table that takes the whole width.
    """

    title: StrOrPromise
    rows: list[tuple[StrOrPromise, object]]
    figure: str = ""


@dataclass(frozen=True)
class FormGuide:
    """How an order form adapts to the answers so far.

    It says which fields do not apply, which choices are still open, and what to put in a field
    that the customer has not filled. `refreshed` are the menus whose entries depend on what is
    typed, with a * for any row.
    """

    hidden: Collection[str] = ()
    allowed: Mapping[str, list[str]] = field(default_factory=dict)
    suggested: Mapping[str, str] = field(default_factory=dict)
    refreshed: Collection[str] = ()


class EarliestDay(NamedTuple):
    """A day before which an order cannot have been delivered, and what happened on it."""

    day: date
    reason: Phrase


class VoidTerms(NamedTuple):
    """Which of an order's terms no longer hold, until the offer's own step sets new ones."""

    date: bool = False
    price: bool = False
