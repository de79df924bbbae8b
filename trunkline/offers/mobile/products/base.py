"""What this offer's products have in common."""

from collections.abc import Iterable
from datetime import date

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement
from trunkline.core.errors import NotOffered
from trunkline.core.figures import Figure, PriceLine
from trunkline.core.money import round_half_up
from trunkline.core.phrases import Phrase
from trunkline.offers.mobile.rules.fees import fee_label
from trunkline.orders.plans import Json
from trunkline.orders.products.base import Product, SpecificationT
from trunkline.orders.products.registry import RequestT
from trunkline.orders.products.vocabulary import Term, Vocabulary


class MobileProduct(Product[RequestT, SpecificationT]):
    vocabulary = Vocabulary(
        clock_start=Term(_("Ordered"), ""),
        due=Term(_("Due"), ""),
        delivery=Term(_("Delivered"), _("The day from which fees run")),
        has_due_date=False,
    )
    # Table 6's factor counts the months from that day.
    is_priced_on_delivery = True
    variation = Phrase(
        "If under 12 months of the contract are left when they begin, some fees have a factor.",
        clause="Tabella 6",
    )


def first_day_of_service(agreement: Agreement, facts: Json) -> date:
    day = date.fromisoformat(facts["effective_on"]) if "effective_on" in facts else agreement.today
    if agreement.ends_on and day > agreement.ends_on:
        raise NotOffered(_("The contract ends before that day."))
    return day


def monthly_line(key: str, fee: Figure) -> PriceLine:
    return PriceLine(
        key=key,
        label=fee_label(key),
        recurrence="monthly",
        amount=round_half_up(fee.amount),
        steps=fee.steps,
    )


def factor_notes(lines: Iterable[PriceLine]) -> list[Phrase]:
    """Say so at once if Table 6 raises any fee."""
    for line in lines:
        if len(line.steps) > 1:
            return [
                Phrase(
                    "Under 12 months of the contract are left, so some fees have a factor."
                    " It is set on the day of delivery.",
                    clause="Tabella 6",
                )
            ]
    return []
