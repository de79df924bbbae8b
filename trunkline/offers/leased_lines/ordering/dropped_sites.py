"""Taking sites out of an open order: for good (Allegato B §13.2), or to deliver them later (§7)."""

from collections.abc import Collection, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.actions import Action, ActionForm
from trunkline.activity.transitions import Transition
from trunkline.billing.charges.operations import post_charge
from trunkline.core import formatting
from trunkline.core.errors import InvalidInput, WrongState
from trunkline.core.figures import Figure
from trunkline.core.periods import Span
from trunkline.core.phrases import Money, Phrase
from trunkline.core.schemas import require_within
from trunkline.infrastructure.locking import lock
from trunkline.offers.leased_lines.delivery.queued_orders import review_followers
from trunkline.offers.leased_lines.plants.plant import Plant, SiteRole
from trunkline.offers.leased_lines.product_keys import (
    MULTIPOINT,
    MULTIPOINT_EXTENSION,
    NETWORK,
    NETWORK_EXTENSION,
)
from trunkline.offers.leased_lines.products.base import LeasedProduct
from trunkline.offers.leased_lines.products.building import touches
from trunkline.offers.leased_lines.products.facts import Deferral, LeasedLineFacts
from trunkline.offers.leased_lines.rules.inputs import check_site_count
from trunkline.offers.leased_lines.schemas.networks import FlowRequest
from trunkline.orders.models import Order, Status
from trunkline.orders.ordering.handling import FURTHEST_DATE
from trunkline.orders.ordering.models import UNDER_WAY
from trunkline.orders.ordering.provider_orders import open_agreed_order
from trunkline.orders.plans import Json
from trunkline.orders.products.registry import PRODUCTS
from trunkline.orders.products.vocabulary import OrderKind
from trunkline.orders.proposals.operations import replan
from trunkline.orders.services.operations import billed_order
from trunkline.sla.delivery.delivery_clock import assess_delivery
from trunkline.web.forms import LongTextField

_EXTENDED_BY = {
    MULTIPOINT: MULTIPOINT_EXTENSION,
    MULTIPOINT_EXTENSION: MULTIPOINT_EXTENSION,
    NETWORK: NETWORK_EXTENSION,
    NETWORK_EXTENSION: NETWORK_EXTENSION,
}


def optional_sites(order: Order) -> list[str]:
    """Those that the order could do without. It always keeps one."""
    if order.product_key not in _EXTENDED_BY:
        return []
    names = [
        row["name"]
        for row in order.answers.get("sites", [])
        if row["name"] not in order.facts.get("left_out", [])
    ]
    outlying = names[1:] if order.product.kind is OrderKind.CREATION else names
    return outlying if len(outlying) > 1 else []


CANCEL_SITES = Transition(Permission.ORDER, UNDER_WAY, when=optional_sites)  # type: ignore[arg-type]
DEFER_SITES = Transition(Permission.DELIVER, (Status.ACCEPTED,), when=optional_sites)  # type: ignore[arg-type]


def fee_for_sites(order: Order, sites: Collection[str]) -> Figure:
    product = order.product
    assert isinstance(product, LeasedProduct)
    return product.fee_for_cancelling(
        order, [SiteRole.SITE.key(name) for name in sites], order.agreement.today
    )


@transaction.atomic
def cancel_sites(
    *,
    actor: User,
    order: Order,
    sites: Sequence[str],
    shown_on: date | None = None,
    shown_fee: Decimal | None = None,
) -> None:
    """`shown_fee` is for these sites together. A page lists each site's, and sends `shown_on`."""
    CANCEL_SITES.begin(actor, order)
    today, fee = order.agreement.today, fee_for_sites(order, sites)
    if shown_on not in (None, today):
        raise WrongState(_("The fees may have changed. Look at them again."))
    if shown_fee is not None and fee.amount > shown_fee:
        message = _("The fee is now %(fee)s. Nothing was cancelled.")
        raise WrongState(message % {"fee": formatting.money(fee.amount, order.currency)})
    if order.product.kind is OrderKind.CREATION:
        check_site_count(1 + len(set(optional_sites(order)) - set(sites)), "sites")
    sentence = Phrase(
        "Sites cancelled: {sites}. The fee is {fee}.",
        sites=list(sites),
        fee=Money(fee.amount, order.currency),
    )
    _leave_out(actor, order, sites, sentence)
    post_charge(
        item=billed_order(order),
        source=f"{order.reference}:cancelled-sites:{len(order.facts['left_out'])}",
        description=Phrase("Cancellation of {sites}", sites=list(sites)),
        figure=fee,
        occurred_on=today,
    )


@transaction.atomic
def defer_sites(
    *,
    actor: User,
    order: Order,
    sites: Sequence[str],
    due_on: date,
    is_providers_difficulty: bool,
    reason: str,
) -> Order:
    """The critical sites become an order of their own, so that the rest can be delivered."""
    lock(order.agreement)
    DEFER_SITES.begin(actor, order)
    today, before = order.agreement.today, LeasedLineFacts.of(order)
    earliest = max(today, order.due_on or today)
    require_within(due_on, Span(earliest, earliest + FURTHEST_DATE), "due_on")
    request, points = _request_for(order, sites), _branch_points(order)
    _leave_out(
        actor,
        order,
        sites,
        Phrase("Critical sites, to be delivered later: {sites}.", sites=list(sites)),
    )
    if lost := points - _branch_points(order):
        request["branch_points"] = lost
    facts = LeasedLineFacts(
        **before.model_dump(
            include={
                "spend_band",
                "requested_on",
                "confirmed_km",
                "exchanges",
                "slots",
                "study",
                "study_days",
            }
        ),
        is_placed=True,
        about=before.about or order.reference,
        follows=[*before.follows, order.reference],
        deferral=Deferral(due_on=due_on, is_free_to_cancel=is_providers_difficulty),
    )
    product = PRODUCTS[_EXTENDED_BY[order.product_key]]
    assert order.price_list is not None
    later = open_agreed_order(
        actor=actor,
        agreement=order.agreement,
        product=product,
        request=product.schema.parse(request),
        price_list=order.price_list,
        facts=facts.to_json(),
        ordered_by=order.ordered_by,
    )
    timeline.record(
        later, actor, Phrase("These sites come from {order}.", order=order.reference), remark=reason
    )
    timeline.record(
        order, actor, Phrase("They go on as {order}.", order=later.reference), remark=reason
    )
    return later


def _leave_out(actor: User, order: Order, sites: Sequence[str], sentence: Phrase) -> None:
    if not (sites and set(sites) < set(optional_sites(order))):
        raise InvalidInput(_("Choose some of the outlying sites, but not all."), field="sites")
    replan(
        actor=actor,
        order=order,
        facts={"left_out": [*order.facts.get("left_out", []), *sites]},
        sentence=sentence,
    )
    assess_delivery(order)
    review_followers(order)


def _request_for(order: Order, sites: Sequence[str]) -> Json:
    answers, gone = order.answers, order.facts.get("left_out", [])
    request = {
        "service": answers.get("service", order.reference),
        "sites": [row for row in answers["sites"] if row["name"] in sites],
    }
    flows = [FlowRequest.parse(row) for row in answers.get("flows", [])]
    if theirs := [flow for flow in flows if touches(flow, sites) and not touches(flow, gone)]:
        request["flows"] = [flow.model_dump(mode="json") for flow in theirs]
    return request


def _branch_points(order: Order) -> int:
    return Plant.of(order.items.all()[0].specification).branch_points


class _SitesForm(ActionForm):
    sites = forms.MultipleChoiceField(label=_("Sites"), widget=forms.CheckboxSelectMultiple)

    def prepare(self) -> None:
        field: Any = self.fields["sites"]
        field.choices = [(name, self.label_of(name)) for name in optional_sites(self.subject)]

    def label_of(self, site: str) -> str:
        return site


class CancelSitesForm(_SitesForm):
    shown_on = forms.DateField(
        widget=forms.HiddenInput, required=False, help_text=_("The day on which you saw the fees.")
    )
    shown_fee = forms.DecimalField(
        widget=forms.HiddenInput,
        required=False,
        help_text=_("The fee that you saw for these sites. If it has risen, nothing is cancelled."),
    )

    def prepare(self) -> None:
        super().prepare()
        self.fields["shown_on"].initial = self.subject.agreement.today

    def label_of(self, site: str) -> str:
        fee = Money(fee_for_sites(self.subject, [site]).amount, self.subject.currency)
        return str(Phrase("{site}, for a fee of {fee}", site=site, fee=fee))


class DeferSitesForm(_SitesForm):
    due_on = forms.DateField(label=_("Their new due date"))
    is_providers_difficulty = forms.BooleanField(
        label=_("The difficulty is the provider's own"),
        help_text=_("The customer can then cancel them at no fee."),
        required=False,
    )
    reason = LongTextField(label=_("Reason"), help_text=_("The other side reads this."))


ORDER_STEPS = [
    Action(
        "cancel-sites",
        _("Cancel some sites"),
        CANCEL_SITES,
        cancel_sites,
        _("The sites are cancelled."),
        CancelSitesForm,
        intro=_("Their flows go with them, and the due date stays."),
        place="menu",
        is_destructive=True,
    ),
    Action(
        "defer-sites",
        _("Set critical sites aside"),
        DEFER_SITES,
        defer_sites,
        _("The customer has been told."),
        DeferSitesForm,
        intro=_(
            "They and their flows become an order of their own, so that the rest can be delivered."
        ),
        place="menu",
    ),
]
