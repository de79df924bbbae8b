"""The DIT, the due date and the penalty for missing it (Allegato B §1, 2, 7, 8; Allegato C §1)."""

from datetime import date, datetime
from decimal import Decimal
from typing import Annotated

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _
from pydantic import BaseModel

from trunkline.catalog.rules import Result, Rule, RuleInput, only_if
from trunkline.catalog.tariff import Tariff
from trunkline.clauses import DueDate, days_overdue, due_after, start_day
from trunkline.core.errors import InvalidInput
from trunkline.core.figures import Figure
from trunkline.core.phrases import Days, Phrase
from trunkline.core.schemas import Count, Day, Flag, Label, Moment, require
from trunkline.offers.leased_lines.circuits import Circuit, ProductKind
from trunkline.offers.leased_lines.rules import inputs
from trunkline.offers.leased_lines.rules.hours import weekdays
from trunkline.offers.leased_lines.rules.penalty_bands import banded_penalty

_DELAYS = _("Delays")


class Level(TextChoices):
    BASE = "base", _("Base")
    PREMIUM = "premium", _("Premium")
    PLANNED = "planned", _("Planned")


class DeliveryInput(RuleInput):
    received_at: Annotated[Moment, Label(_("Order received at"))]
    product: inputs.ProductField = ProductKind.POINT_TO_POINT
    circuit: Annotated[inputs.ListedCircuit | None, Label(_("Circuit"))] = None
    sites: Annotated[Count | None, Label(_("Sites"), _("For multipoint circuits and RPV-D."))] = (
        None
    )
    level: Annotated[Level, Label(_("Service level"))] = Level.BASE
    suspended_days: Annotated[Count, Label(_("Days suspended"), section=_DELAYS)] = 0
    agreed_due: Annotated[Day | None, Label(_("Agreed due date"), section=_DELAYS)] = None
    site_inaccessible: Annotated[Flag, Label(_("A site was closed"), section=_DELAYS)] = False
    delivered_on: Annotated[Day | None, Label(_("Delivered on (DEC)"), section=inputs.PENALTY)] = (
        None
    )
    monthly_fee: inputs.MonthlyFeeField = None


class DeliveryResult(Result, frozen=True):
    dit: Annotated[date, Label(_("DIT"))]
    due: Annotated[date, Label(_("Due"))]
    days_late: Annotated[int | None, Label(_("Days late"))] = None
    penalty: Annotated[Decimal | None, Label(_("Penalty"))] = None


class Allowance(BaseModel, frozen=True):
    days: int
    what: Phrase
    clause: str


def delivery(request: DeliveryInput, tariff: Tariff) -> DeliveryResult:
    _check(request, tariff)
    dit, dit_step = start_of_terms(request.received_at, tariff)
    if request.agreed_due:
        due = request.agreed_due
        steps = [dit_step, Phrase("The date agreed is {due}.", due=due, clause="Allegato B §1.2")]
    else:
        allowance = _allowance(request, tariff)
        due, due_steps = allowed_until(dit, allowance)
        due, delays = after_delays(
            due,
            allowance.days,
            tariff,
            site_inaccessible=request.site_inaccessible,
            suspended_days=request.suspended_days,
        )
        steps = [dit_step, *due_steps, *delays]
    if request.delivered_on is None:
        return DeliveryResult(dit=dit, due=due, steps=steps)
    monthly_fee = require(request.monthly_fee, "monthly_fee")
    table = penalty_table(request.product, request.level)
    penalty = late_delivery(due, request.delivered_on, monthly_fee, table, tariff)
    return DeliveryResult(
        dit=dit,
        due=due,
        days_late=days_overdue(due, request.delivered_on),
        penalty=penalty.amount,
        steps=[*steps, *penalty.steps],
    )


def start_of_terms(received_at: datetime, tariff: Tariff) -> tuple[date, Phrase]:
    """The DIT."""
    return start_day(received_at, weekdays(tariff, "orders"), Phrase("DIT"), "Allegato B §1")


def circuit_allowance(circuit: Circuit, level: Level, tariff: Tariff) -> Allowance:
    is_faster = level is not Level.BASE and circuit.has_premium_provisioning
    return _by_speed("delivery_premium" if is_faster else "delivery", circuit, tariff)


def temporary_allowance(circuit: Circuit, tariff: Tariff) -> Allowance:
    return _by_speed("delivery_temporary", circuit, tariff)


def sites_allowance(product: ProductKind, sites: int, tariff: Tariff) -> Allowance:
    table = "delivery_by_sites"
    days = tariff.count(table, tariff.band_up_to(table, sites), product)
    what = Phrase("{product} with {sites} {sites:site|sites}", product=product.label, sites=sites)
    return Allowance(days=days, what=what, clause=tariff.clause(table))


def allowed_until(dit: date, allowance: Allowance) -> tuple[date, list[Phrase]]:
    return due_after(allowance.what, dit, allowance.days, allowance.clause)


def after_delays(
    due: date,
    days_allowed: int,
    tariff: Tariff,
    *,
    site_inaccessible: bool = False,
    suspended_days: int = 0,
    notified: date | None = None,
) -> tuple[date, list[Phrase]]:
    """A `notified` date takes the place of the allowance; later delays are added to it."""
    clause = "Allegato B §1.2"
    delayed = DueDate(due, []).replaced_by(notified, clause)
    if site_inaccessible:
        percent = tariff.value("limits", "closed_site_percent", "value")
        delayed = delayed.extended(Phrase("A site was closed"), percent, days_allowed, clause)
    return delayed.suspended(suspended_days, clause)


def penalty_table(product: ProductKind, level: Level) -> str:
    if product is not ProductKind.POINT_TO_POINT:
        return "late_delivery_other"
    return "late_delivery_premium" if level is Level.PREMIUM else "late_delivery"


def late_delivery(due: date, day: date, monthly_fee: Decimal, table: str, tariff: Tariff) -> Figure:
    late = days_overdue(due, day)
    penalty = banded_penalty(tariff, table, late, monthly_fee)
    if late > 0:
        step = Phrase(
            "{day} is {days} after the due date, {due}.", day=day, days=Days(late), due=due
        )
    else:
        step = Phrase("{day} is not after the due date, {due}: no penalty.", day=day, due=due)
    return penalty.because(step)


def _check(request: DeliveryInput, tariff: Tariff) -> None:
    received_on = tariff.region.local(request.received_at).date()
    for field in ("agreed_due", "delivered_on"):
        if (day := getattr(request, field)) and day < received_on:
            raise InvalidInput(_("This is before the order was received."), field=field)
    if request.level is not Level.BASE:
        message = _("Only point-to-point circuits have premium or planned delivery.")
        only_if(request.product is ProductKind.POINT_TO_POINT, message, "level")
    if request.product is ProductKind.PROTECTION:
        require(request.agreed_due, "agreed_due")
    elif request.product in (ProductKind.MULTIPOINT, ProductKind.NETWORK):
        if request.sites is not None or not request.agreed_due:
            inputs.check_site_count(require(request.sites, "sites"), "sites")
    else:
        _check_circuit(request, require(request.circuit, "circuit"))


def _check_circuit(request: DeliveryInput, circuit: Circuit) -> None:
    if request.product is ProductKind.TEMPORARY:
        inputs.check_temporary(circuit)
    if request.level is Level.PREMIUM:
        message = _("Premium provisioning is for speeds above 64 kbit/s and up to 155 Mbit/s.")
        only_if(circuit.has_premium_provisioning, message, "level")
    if request.level is Level.PLANNED:
        inputs.check_from_2m(circuit, "level")


def _allowance(request: DeliveryInput, tariff: Tariff) -> Allowance:
    if request.product is ProductKind.POINT_TO_POINT:
        return circuit_allowance(require(request.circuit, "circuit"), request.level, tariff)
    if request.product is ProductKind.TEMPORARY:
        return temporary_allowance(require(request.circuit, "circuit"), tariff)
    return sites_allowance(request.product, require(request.sites, "sites"), tariff)


def _by_speed(table: str, circuit: Circuit, tariff: Tariff) -> Allowance:
    days = tariff.count(table, circuit.speed_class, "days")
    return Allowance(days=days, what=Phrase.of(circuit.label), clause=tariff.clause(table))


RULE = Rule(
    "leased_lines.delivery",
    _("Delivery date and penalty"),
    _("When the clock starts, when delivery is due, and what a late one costs the provider."),
    DeliveryInput,
    DeliveryResult,
    delivery,
)
