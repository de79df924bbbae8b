"""Delivering SIMs, each with its number and ICCID."""

import re
from collections.abc import Mapping
from datetime import date
from functools import partial

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _
from stdnum import luhn

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity.actions import Action
from trunkline.activity.transitions import Transition
from trunkline.core.errors import InvalidFields, InvalidInput
from trunkline.infrastructure.locking import lock
from trunkline.offers.mobile.product_keys import SIM
from trunkline.offers.mobile.records.numbers import mobile_number
from trunkline.orders.delivery.forms import HandoverForm
from trunkline.orders.delivery.operations import deliver
from trunkline.orders.models import Order, ServiceVersion
from trunkline.orders.ordering import transitions
from trunkline.orders.ordering.handling import accept
from trunkline.orders.plans import Json
from trunkline.spreadsheets.problems import parsed_rows
from trunkline.spreadsheets.tables import Row, read_table

DELIVER_SIMS = Transition(
    Permission.DELIVER, transitions.WITH_STAFF, when=lambda order: order.product_key == SIM
)

_HEADERS = {"number": ("numero", "msisdn", "utenza"), "iccid": ()}


@transaction.atomic
def deliver_sims(
    *,
    actor: User,
    order: Order,
    delivered_on: date,
    cards: str = "",
    file: UploadedFile | None = None,
    custom_fields: Json | None = None,
) -> None:
    """`cards`, or the file, have a line for each SIM, in the order's own order."""
    DELIVER_SIMS.begin(actor, order)
    lock(order.agreement.provider)
    field, rows = (
        ("file", read_table(file, _HEADERS, _HEADERS, "it")) if file else ("cards", _typed(cards))
    )
    if len(rows) != (count := order.items.count()):
        raise InvalidInput(
            _("SIMs ordered: %(count)s. Lines given: %(given)s.")
            % {"count": count, "given": len(rows)},
            field=field,
        )
    taken = cards_in_use(order.agreement.provider_id, delivered_on)
    order.facts["cards"] = parsed_rows(rows, partial(checked_card, taken=taken), field)
    order.save()
    if order.accepted_at is None:
        accept(actor=actor, order=order)
    deliver(actor=actor, order=order, delivered_on=delivered_on, custom_fields=custom_fields)


def _typed(cards: str) -> list[Row]:
    lines = (
        (line, re.fullmatch(r"(.*?)[\s,;]*(89[0-9]{15,}|)", text.strip()))
        for line, text in enumerate(cards.splitlines(), 1)
        if text.strip()
    )
    return [Row(line, {"number": parts[1], "iccid": parts[2]}) for line, parts in lines if parts]


def cards_in_use(provider_id: int, since: date) -> set[str]:
    """Numbers and ICCIDs."""
    in_use = ServiceVersion.objects.filter(
        agreement__provider=provider_id, service__product_key=SIM
    ).exclude(Q(valid_to__lt=since) | Q(valid_to__lt=F("valid_from")))
    pairs = in_use.values_list("specification__number", "specification__iccid")
    return {str(value) for pair in pairs for value in pair}


def checked_card(cells: Mapping[str, str], taken: set[str]) -> Json:
    card, faults = (
        {"number": mobile_number(cells["number"]), "iccid": re.sub(r"[\s']", "", cells["iccid"])},
        {},
    )
    if not card["number"]:
        faults["number"] = _("This is no Italian mobile number.")
    if not (re.fullmatch("89[0-9]{17,18}", card["iccid"]) and luhn.is_valid(card["iccid"])):
        faults["iccid"] = _(
            "This is no ICCID. A spreadsheet loses its last digits unless the column is text."
        )
    faults = {
        name: _("Another SIM has it.") for name, value in card.items() if value in taken
    } | faults
    if faults:
        raise InvalidFields({name: str(fault) for name, fault in faults.items()})
    taken.update(card.values())
    return card


class SimDeliveryForm(HandoverForm):
    delivered_on = forms.DateField(label=_("Delivered on"))
    cards = forms.CharField(
        label=_("Number and ICCID"),
        help_text=_("One line for each SIM, in the order's own order."),
        widget=forms.Textarea({"rows": 4}),
        max_length=100_000,
        required=False,
    )
    file = forms.FileField(
        label=_("Or a file"), help_text=_("With the columns Numero and ICCID."), required=False
    )
    prefilled = ("delivered_on",)

    def prepare(self) -> None:
        super().prepare()
        self.fields["delivered_on"].initial = self.subject.agreement.today


ORDER_STEPS = [
    Action(
        "deliver-sims",
        _("Deliver the SIMs"),
        DELIVER_SIMS,
        deliver_sims,
        _("The delivery is recorded, and the customer has been told."),
        SimDeliveryForm,
        place="primary",
    )
]
