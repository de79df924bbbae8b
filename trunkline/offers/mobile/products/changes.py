"""Changing or ending many services at once. Both take effect by themselves."""

from collections.abc import Mapping
from datetime import date, timedelta

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Agreement
from trunkline.catalog.tariff import Tariff
from trunkline.core.errors import InvalidInput
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import require_within
from trunkline.offers.mobile.choices import DataPlan, Handset, PushEmail
from trunkline.offers.mobile.product_keys import ENDING, LINK, SIM, SIM_CHANGE
from trunkline.offers.mobile.products.base import MobileProduct, factor_notes, monthly_line
from trunkline.offers.mobile.products.employees import enrol, require_employee
from trunkline.offers.mobile.products.sims import sim_label, sims_overview
from trunkline.offers.mobile.rules.fees import monthly_fee
from trunkline.offers.mobile.schemas import (
    NONE,
    Employee,
    KeptSim,
    MobileEndingOrder,
    SimChangeOrder,
    Switch,
)
from trunkline.orders.models import Order, Service
from trunkline.orders.ordering.handling import FURTHEST_DATE
from trunkline.orders.plans import Effect, Json, Plan, PlannedItem
from trunkline.orders.products.vocabulary import FormGuide, OrderKind, Section
from trunkline.orders.services.changes import service_menu, services_named
from trunkline.web.schema_forms import Options

_AS_IT_IS = ("", _("Leave as it is"))


class SimChange(MobileProduct[SimChangeOrder]):
    key = SIM_CHANGE
    name: StrOrPromise = _("Change SIMs")
    summary: StrOrPromise = _("Holder, cost centre, plan or options, for one SIM or many.")
    schema = SimChangeOrder
    kind = OrderKind.MODIFICATION
    lists = (SIM,)

    def first_answers(self, service: Service) -> Json:
        return {"services": [service.reference], "first_day": service.agreement.today + DAY}

    def options(self, agreement: Agreement, typed: Json) -> Mapping[str, Options]:
        return {
            "services": service_menu(agreement, self.lists),
            "data_plan": [_AS_IT_IS, *DataPlan.choices],
            "push_email": [_AS_IT_IS, *PushEmail.choices, (NONE, _("None"))],
            "handset": [_AS_IT_IS, *Handset.choices, (NONE, _("None"))],
            **{
                name: [_AS_IT_IS, *Switch.choices]
                for name in ("push_premium", "priority", "dual_billing")
            },
        }

    def guide(self, answers: Json, agreement: Agreement) -> FormGuide:
        return FormGuide(
            () if answers.get("dual_billing") == Switch.ON else set(Employee.model_fields)
        )

    def plan(
        self, request: SimChangeOrder, agreement: Agreement, tariff: Tariff, facts: Json
    ) -> Plan:
        _require_ahead(request.first_day, agreement.today + DAY, agreement, facts, "first_day")
        services = services_named(request.services, agreement, self.lists)
        if request.dual_billing is Switch.ON and len(services) > 1:
            raise InvalidInput(
                _("Dual billing is added to one SIM at a time."), field="dual_billing"
            )
        items = [
            item for service in services if (item := _changed(service, request, tariff, facts))
        ]
        if not items:
            raise InvalidInput(_("This changes nothing."))
        label = Phrase("{what} ({count})", what=self.name, count=len(items))
        notes = factor_notes(line for item in items for line in item.lines)
        return Plan(label, items, facts, notes=notes, effective_on=request.first_day)

    def reserve(self, order: Order) -> None:
        request = SimChangeOrder.parse(order.answers)
        if request.dual_billing is Switch.ON:
            holder = order.items.get().specification["holder"]
            require_employee(request, holder)
            enrol(order, [(holder, request)])

    def overview(self, order: Order) -> list[Section]:
        return sims_overview(order)


def _changed(
    service: Service, request: SimChangeOrder, tariff: Tariff, facts: Json
) -> PlannedItem | None:
    """What a SIM keeps, it keeps at its old price and factor."""
    version = service.version_on(date.max)
    old = KeptSim.model_validate(version.specification)
    meanings = {Switch.ON: True, Switch.OFF: False, NONE: None, DataPlan.METERED: None}
    changes = {name: wish for name in ("holder", "cost_centre") if (wish := getattr(request, name))}
    for name in ("data_plan", "push_email", "handset", "push_premium", "priority", "dual_billing"):
        if wish := getattr(request, name):
            changes[name] = meanings.get(wish, wish)
    new = old.model_copy(update=changes)
    if new == old and request.dual_billing is not Switch.ON:
        return None
    if new.holder != old.holder and old.dual_billing and not request.dual_billing:
        message = _("%(sim)s has dual billing. Add it for the new holder, or end it.") % {
            "sim": service.label
        }
        raise InvalidInput(message, field="dual_billing")
    if new.push_email is not PushEmail.TYPE_1 and not request.push_premium:
        new = new.model_copy(update={"push_premium": False})
    lines, fees = {line.key: line for line in version.lines}, dict(old.fees)
    for key in set(new.fee_keys()) - set(fees):
        fee = monthly_fee(key, request.first_day, service.agreement.ends_on, tariff)
        lines[key], fees[key] = monthly_line(key, fee), fee.amount
    payer = facts.get("payers", {}).get(request.tax_code) if request.dual_billing else old.payer
    new = new.model_copy(
        update={"fees": {key: fees[key] for key in new.fee_keys()}, "payer": payer}
    )
    return PlannedItem(
        sim_label(new),
        new.model_dump(mode="json", exclude_defaults=True),
        [lines[key] for key in new.fees],
        product_key=SIM,
        effect=Effect.CHANGE,
        service_id=service.pk,
    )


class Ending(MobileProduct[MobileEndingOrder]):
    key = ENDING
    name: StrOrPromise = _("End SIMs or links")
    summary: StrOrPromise = _("They end after their last day, at no fee.")
    schema = MobileEndingOrder
    kind = OrderKind.TERMINATION
    lists = (SIM, LINK)

    def first_answers(self, service: Service) -> Json:
        return {"services": [service.reference], "last_day": service.agreement.today}

    def options(self, agreement: Agreement, typed: Json) -> Mapping[str, Options]:
        return {"services": service_menu(agreement, self.lists)}

    def plan(
        self, request: MobileEndingOrder, agreement: Agreement, tariff: Tariff, facts: Json
    ) -> Plan:
        _require_ahead(
            request.last_day + DAY, agreement.today + DAY, agreement, facts, "last_day", shift=DAY
        )
        items = [
            PlannedItem(
                service.label,
                service.version_on(date.max).specification,
                [],
                product_key=service.product_key,
                effect=Effect.END,
                service_id=service.pk,
            )
            for service in services_named(request.services, agreement, self.lists)
        ]
        label = Phrase("{what} ({count})", what=self.name, count=len(items))
        return Plan(label, items, facts, effective_on=request.last_day + DAY)

    def overview(self, order: Order) -> list[Section]:
        return []


def _require_ahead(
    day: date,
    earliest: date,
    agreement: Agreement,
    facts: Json,
    field: str,
    shift: timedelta = timedelta(0),
) -> None:
    if "effective_on" not in facts:
        require_within(
            day - shift,
            Span(earliest - shift, (agreement.ends_on or earliest + FURTHEST_DATE) - shift),
            field,
        )
