"""SMS bundles, the direct link and days of support."""

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement
from trunkline.catalog.tariff import Tariff
from trunkline.clauses import unit_price
from trunkline.core.figures import PriceLine, one_off
from trunkline.core.phrases import Days, Phrase
from trunkline.core.schemas import Schema
from trunkline.offers.mobile.product_keys import BUNDLE, LINK, SUPPORT
from trunkline.offers.mobile.products.base import (
    MobileProduct,
    factor_notes,
    first_day_of_service,
    monthly_line,
)
from trunkline.offers.mobile.rules.fees import monthly_fee
from trunkline.offers.mobile.rules.sms_bundle import bundle_price
from trunkline.offers.mobile.schemas import BundleOrder, DirectLinkOrder, SupportOrder
from trunkline.orders.models import Order
from trunkline.orders.plans import Json, Plan, PlannedItem
from trunkline.orders.products.registry import RequestT
from trunkline.orders.services.operations import end_service


class _Extra(MobileProduct[RequestT, RequestT]):
    def _plan(self, label: Phrase, request: Schema, lines: list[PriceLine], facts: Json) -> Plan:
        return Plan(
            label,
            [PlannedItem(label, request.model_dump(mode="json"), lines)],
            facts,
            notes=factor_notes(lines),
        )


class SmsBundle(_Extra[BundleOrder]):
    delivery_plan = "configured"
    key = BUNDLE
    name: StrOrPromise = _("SMS bundle")
    summary: StrOrPromise = _("For messages sent in bulk. You are told when most of it is used.")
    schema = specification = BundleOrder

    def plan(self, request: BundleOrder, agreement: Agreement, tariff: Tariff, facts: Json) -> Plan:
        price = one_off("bundle", Phrase.of(self.name), bundle_price(request.bundle, tariff))
        return self._plan(Phrase.of(request.bundle.label), request, [price], facts)


class DirectLink(_Extra[DirectLinkOrder]):
    key = LINK
    name: StrOrPromise = _("Direct 2 Mbit/s link")
    summary: StrOrPromise = _("From one of your offices to the mobile network.")
    schema = specification = DirectLinkOrder

    def plan(
        self, request: DirectLinkOrder, agreement: Agreement, tariff: Tariff, facts: Json
    ) -> Plan:
        day, keys = (
            first_day_of_service(agreement, facts),
            ["link", "cpe"] if request.cpe else ["link"],
        )
        lines = [
            monthly_line(key, monthly_fee(key, day, agreement.ends_on, tariff)) for key in keys
        ]
        label = (
            Phrase("{part}: {label}", part=self.name, label=request.city)
            if request.city
            else Phrase.of(self.name)
        )
        return self._plan(label, request, lines, facts)


class SupportDays(_Extra[SupportOrder]):
    delivery_plan = "configured"
    key = SUPPORT
    name: StrOrPromise = _("Support days")
    summary: StrOrPromise = _(
        "Eight working hours each, on site or in development. Charged once done."
    )
    schema = specification = SupportOrder

    def plan(
        self, request: SupportOrder, agreement: Agreement, tariff: Tariff, facts: Json
    ) -> Plan:
        price, label = (
            tariff.value("support", request.support, "price"),
            Phrase.of(request.support.label),
        )
        fee = unit_price(Days(request.days), price, tariff.clause("support"))
        return self._plan(label, request, [one_off("days", label, fee)], facts)

    def release(self, order: Order) -> None:
        """Work that is done leaves nothing running."""
        if order.delivered_on and (service := order.items.get().service):
            end_service(
                actor=SYSTEM,
                service=service,
                last_day=order.delivered_on,
                order_reference=order.reference,
            )
