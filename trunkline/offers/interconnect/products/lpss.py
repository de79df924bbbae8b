from datetime import date

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Agreement
from trunkline.catalog.rules import only_if
from trunkline.catalog.tariff import Tariff
from trunkline.core.errors import InvalidInput
from trunkline.core.figures import Figure, one_off
from trunkline.core.money import ZERO
from trunkline.core.phrases import Phrase
from trunkline.offers.interconnect.models import Sanction
from trunkline.offers.interconnect.product_keys import LPSS, RESIZE
from trunkline.offers.interconnect.products.descriptions import describe_lpss
from trunkline.offers.interconnect.rules.quote import COUNTED, Size, resize_lines, set_up_lines
from trunkline.offers.interconnect.schemas import Lpss, Resizing
from trunkline.offers.interconnect.traffic.utilisation import Utilisation
from trunkline.orders.models import Order, Service
from trunkline.orders.plans import Effect, Json, Plan, PlannedItem
from trunkline.orders.products.base import Product, SpecificationT
from trunkline.orders.products.registry import RequestT
from trunkline.orders.products.vocabulary import (
    EarliestDay,
    OrderKind,
    PrintedForm,
    Section,
    Term,
    Vocabulary,
)
from trunkline.orders.services.agreed_prices import keeping_agreed
from trunkline.orders.services.changes import service_named


def configuration_of(service: Service) -> Lpss:
    return Lpss.model_validate(service.latest_version.specification)


class InterconnectProduct(Product[RequestT, SpecificationT]):
    vocabulary = Vocabulary(
        clock_start=Term(_("Acceptance"), _("The day on which the order was accepted")),
        due=Term(_("Date agreed"), _("The day on which both sides have settled")),
        delivery=Term(_("Launch"), _("The day from which fees run")),
        starts_on_acceptance=True,
        is_date_agreed=True,
    )

    def cancellation_fee(self, order: Order, day: date, tariff: Tariff) -> Figure:
        return Figure(
            amount=ZERO,
            steps=[Phrase("The offer charges only for what was done.", clause="§8.2.1")],
        )


class NewLpss(InterconnectProduct[Lpss, Lpss]):
    key = LPSS
    name: StrOrPromise = _("LPSS")
    summary: StrOrPromise = _("The point at which two networks exchange calls.")
    schema = specification = Lpss
    is_negotiated = True
    delivery_report = PrintedForm(
        "interconnect/print/protocol.html", Phrase("Protokół Odbioru LPSS")
    )

    def plan(self, request: Lpss, agreement: Agreement, tariff: Tariff, facts: Json) -> Plan:
        lines = set_up_lines(request, tariff)
        for each in request.estimates:
            step = Phrase("By cost estimate: {price}.", price=each.amount, clause="Tabela 2, 3")
            lines.append(
                one_off(
                    f"estimate.{each.item}",
                    Phrase.of(each.item.label),
                    Figure(amount=each.amount, steps=[step]),
                ).final()
            )
        item = PlannedItem(_label(request), request.model_dump(mode="json"), lines)
        return Plan(item.label, [item], facts)

    def earliest_delivery(self, order: Order) -> EarliestDay | None:
        if (test := order.launch_tests.last()) is None:
            return None
        return EarliestDay(test.tested_on, Phrase("The LPSS is launched after its tests."))

    def sections(self, specification: Lpss) -> list[Section]:
        return describe_lpss(specification)


class Resize(InterconnectProduct[Resizing]):
    key = RESIZE
    name: StrOrPromise = _("Add or remove links")
    summary: StrOrPromise = _("Give the numbers that you want to have. The difference is priced.")
    schema = Resizing
    kind = OrderKind.MODIFICATION
    acts_on = (LPSS,)

    def first_answers(self, service: Service) -> Json:
        return configuration_of(service).model_dump(include=set(Size.model_fields))

    def plan(self, request: Resizing, agreement: Agreement, tariff: Tariff, facts: Json) -> Plan:
        service = service_named(request.service, agreement, self)
        before = configuration_of(service)
        wanted = request.model_dump(include=set(Size.model_fields), exclude_none=True)
        after = before.model_copy(update=wanted)
        if after == before:
            raise InvalidInput(_("Choose at least one change."))
        for name in COUNTED:
            only_if(
                getattr(after, name) or not getattr(before, name),
                _("At least one must remain."),
                name,
            )
        item = PlannedItem(
            label=_label(after),
            specification=after.model_dump(mode="json"),
            lines=keeping_agreed(resize_lines(before, after, tariff), service.latest_version.lines),
            product_key=LPSS,
            effect=Effect.CHANGE,
            service_id=service.pk,
        )
        verdict = Utilisation(service).verdict
        label = Phrase(
            "From {before} to {after} voice {after:circuit|circuits}: {lpss}",
            before=before.voice_circuits,
            after=after.voice_circuits,
            lpss=item.label,
        )
        return Plan(label, [item], facts, notes=verdict.steps if verdict else [])

    def reserve(self, order: Order) -> None:
        item = order.items.get()
        assert item.service is not None
        before, after = configuration_of(item.service), Lpss.model_validate(item.specification)
        grows = any(getattr(after, name) > getattr(before, name) for name in Size.model_fields)
        is_barred = item.service.sanctions.filter(
            kind=Sanction.Kind.A_NUMBERS, ended_on=None
        ).exists()
        only_if(
            not (grows and is_barred),
            _("The LPSS cannot grow until the A-numbers are settled (§3.15)."),
            "",
        )


def _label(lpss: Lpss) -> Phrase:
    return Phrase("LPSS, {mode}, {links} × E1", mode=lpss.mode.label, links=lpss.links)
