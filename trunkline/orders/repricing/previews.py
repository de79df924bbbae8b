"""Which services a repricing would reach, at what price, and why it leaves the others out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from trunkline.accounts.models import Agreement
from trunkline.accounts.models.agreements import RepricingRight
from trunkline.catalog.queries import comes_after, price_list_for, tariff_today
from trunkline.core import formatting
from trunkline.core.errors import InvalidInput, Refusal
from trunkline.core.figures import total_of
from trunkline.core.money import total
from trunkline.core.periods import DAY, add_months
from trunkline.core.phrases import Message, Phrase
from trunkline.core.plausible_days import days_ahead
from trunkline.core.schemas import require, require_within
from trunkline.orders.models import IndexValue, RepricedService, Repricing, Service
from trunkline.orders.prices.contract_terms import contract_terms
from trunkline.orders.repricing.applying import repriced_terms

_Method = Repricing.Method
MOST_REFERENCES_NAMED = 10


@dataclass(frozen=True)
class RepricingRequest:
    """All running services of the `agreements`, or only the named `services` with their parts."""

    agreements: Sequence[Agreement]
    method: str
    first_day: date
    reason: str
    services: Sequence[str] = ()
    percent: Decimal | None = None
    index: str = ""
    from_month: date | None = None
    to_month: date | None = None


class LeftOut(NamedTuple):
    """A service that a repricing does not reach."""

    service: Service
    reason: Phrase


@dataclass
class RepricingPreview:
    """One agreement's letter, unsaved. Without `rows` there is none."""

    repricing: Repricing
    rows: list[RepricedService] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)

    @property
    def monthly_before(self) -> Decimal:
        return total(row.monthly_before for row in self.rows)

    @property
    def monthly_after(self) -> Decimal:
        return total(row.monthly_after for row in self.rows)

    def __repr__(self) -> str:
        amounts = [(row.service_id, row.monthly_after, row.yearly_after) for row in self.rows]
        return repr((self.repricing.agreement_id, amounts))


def preview_repricing(request: RepricingRequest) -> list[RepricingPreview]:
    terms, services = _terms_of(request), _chosen(request)
    previews = []
    for agreement in request.agreements:
        require_within(request.first_day, days_ahead(agreement.today), "first_day")
        repricing = Repricing(
            agreement=agreement,
            announced_on=agreement.today,
            first_day=request.first_day,
            reason=request.reason,
            **terms,
        )
        if request.method == _Method.PRICE_LIST:
            repricing.price_list = price_list_for(agreement, request.first_day)
        preview = _preview(repricing, services.filter(agreement=agreement))
        if preview.rows:
            _require_notice(repricing)
        if preview.rows or preview.left_out:
            previews.append(preview)
    return previews


def earliest_day(agreement: Agreement) -> date:
    """After the agreement's notice, and after the offer's own for new prices."""
    tariff, today = tariff_today(agreement), agreement.today
    by_offer = add_months(today, tariff.layout.months_of_notice(tariff))
    return max(today + max(agreement.repricing_notice_days, 1) * DAY, by_offer)


def _require_notice(repricing: Repricing) -> None:
    if repricing.first_day < (earliest := earliest_day(repricing.agreement)):
        message = _("With the notice that %(contract)s needs, choose a day from %(day)s on.")
        facts = {"contract": repricing.agreement, "day": formatting.day(earliest)}
        raise InvalidInput(message % facts, field="first_day")


def _terms_of(request: RepricingRequest) -> dict[str, object]:
    terms: dict[str, object] = {"method": request.method}
    if request.method == _Method.PERCENT:
        if not require(request.percent, "percent"):
            raise InvalidInput(_("This changes nothing."), field="percent")
        terms["percent"] = request.percent
    elif request.method == _Method.INDEX:
        terms["index"] = require(request.index or None, "index")
        first, last = (require(getattr(request, name), name) for name in ("from_month", "to_month"))
        if last.replace(day=1) <= first.replace(day=1):
            raise InvalidInput(_("Choose a later month than the first."), field="to_month")
        for side, month in (("from", first), ("to", last)):
            found = _index_value(request.index, month, f"{side}_month")
            terms |= {f"{side}_month": found.month, f"{side}_value": found.value}
    return terms


def _index_value(name: str, month: date, field: str) -> IndexValue:
    found = IndexValue.objects.filter(name=name, month=month.replace(day=1)).first()
    if found is None:
        message = _("%(index)s has no value for %(month)s. An admin enters it under Indexes.")
        raise InvalidInput(message % {"index": name, "month": f"{month:%m/%Y}"}, field=field)
    return found


def _chosen(request: RepricingRequest) -> QuerySet[Service]:
    running = Service.objects.filter(agreement__in=request.agreements, ended_on=None)
    if not (wanted := {reference.upper() for reference in request.services}):
        return running
    found = running.filter(reference__in=wanted).values_list("reference", flat=True)
    if unknown := sorted(wanted - set(found))[:MOST_REFERENCES_NAMED]:
        message = _("These are no running services of the chosen agreements: %(references)s.")
        raise InvalidInput(message % {"references": ", ".join(unknown)}, field="services")
    return running.filter(Q(reference__in=wanted) | Q(parent__reference__in=wanted))


def _preview(repricing: Repricing, services: QuerySet[Service]) -> RepricingPreview:
    preview, earlier = RepricingPreview(repricing), dict(_earlier(repricing))
    for service in services.order_by("pk").prefetch_related("versions__price_list"):
        service.agreement, version = repricing.agreement, service.version_on(date.max)
        if not (repricing.price_list or any(line.amount for line in version.lines)):
            continue
        why = _barred(repricing, service) or earlier.get(service.pk)
        try:
            lines = version.lines if why else repriced_terms(repricing, version).lines
        except Refusal as refusal:
            why, lines = Phrase.of(Message(refusal.message)), version.lines
        row = RepricedService(
            service=service,
            monthly_before=total_of(version.lines, "monthly"),
            monthly_after=total_of(lines, "monthly"),
            yearly_before=total_of(version.lines, "yearly"),
            yearly_after=total_of(lines, "yearly"),
        )
        if row.monthly_after > row.monthly_before or row.yearly_after > row.yearly_before:
            terms = contract_terms(repricing.agreement.offer_key)
            why = terms.why_no_rise(service, repricing.first_day)
        if why:
            preview.left_out.append(LeftOut(service, why))
        else:
            preview.rows.append(row)
    return preview


def _barred(repricing: Repricing, service: Service) -> Phrase | None:
    agreement, day = repricing.agreement, repricing.first_day
    if agreement.repricing == RepricingRight.NEVER:
        return Phrase("Its contract allows no repricing.")
    if agreement.repricing == RepricingRight.AFTER_TERM and service.is_committed_on(day):
        return Phrase(
            "Its contract allows it only after the term, which ends on {day}.",
            day=service.committed_until,
        )
    if (agreement.ends_on or date.max) < day:
        return Phrase("Its contract ends before that day.")
    if repricing.price_list is None and agreement.offer.forbids_agreed_prices:
        return Phrase("Its offer is regulated, so it can only move to a newer price list.")
    on_list = service.version_on(date.max).price_list
    if repricing.price_list and not comes_after(repricing.price_list, on_list):
        return Phrase("It is on that price list already.")
    return None


def _earlier(repricing: Repricing) -> Iterator[tuple[int, Phrase]]:
    """One letter at a time, so that its figures hold, and no month of an index counts twice."""
    rows = RepricedService.objects.filter(repricing__agreement=repricing.agreement)
    rows = rows.exclude(repricing__status=Repricing.Status.WITHDRAWN)
    names = ("service", "repricing__reference")
    if repricing.index:
        same_months = rows.filter(
            repricing__index=repricing.index,
            repricing__from_month__lt=repricing.to_month,
            repricing__to_month__gt=repricing.from_month,
        )
        for service, reference in same_months.values_list(*names):
            yield service, Phrase("{reference} indexed it for these months.", reference=reference)
    waiting = rows.filter(repricing__status=Repricing.Status.ANNOUNCED)
    for service, reference in waiting.values_list(*names):
        yield service, Phrase("{reference} has yet to take effect.", reference=reference)
