"""Beginning a sales quote: for a customer, for a prospect, or to renew running services."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import override

from trunkline.accounts.access import SYSTEM, authorize
from trunkline.accounts.models import Agreement, Customer, Provider, User
from trunkline.accounts.offers import OFFERS
from trunkline.accounts.operations.records import open_agreement, save_record
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.core import clock
from trunkline.core.errors import InvalidInput, NotOffered, Refusal
from trunkline.core.periods import DAY
from trunkline.core.phrases import Phrase
from trunkline.core.plausible_days import days_ahead
from trunkline.core.schemas import require_within
from trunkline.infrastructure.numbering import next_reference
from trunkline.orders.models import QuotedService, SalesQuote, Service
from trunkline.orders.prices.contract_terms import contract_terms
from trunkline.orders.renewals.product import renewal_key
from trunkline.orders.sales.pricing import QuotePricer

TERMS = (12, 24, 36, 48, 60, 120)
MOST_TERMS, MOST_SERVICES = 4, 100


@transaction.atomic
def start_quote(*, actor: User, agreement: Agreement, title: str) -> SalesQuote:
    authorize(actor, Permission.SELL, agreement)
    today = agreement.today
    if (agreement.ends_on or date.max) < today:
        raise NotOffered(_("The agreement is not in force."), field="agreement")
    quote = SalesQuote.objects.create(
        agreement=agreement,
        reference=next_reference("QUO", today.year),
        title=title,
        valid_until=today + agreement.quote_days * DAY,
        prepared_by=actor,
        editors=[actor.pk],
    )
    timeline.record(quote, actor, Phrase("Saved as a draft."), private=True)
    return quote


@transaction.atomic
def quote_for_prospect(
    *, actor: User, provider: Provider, offer_key: str, customer: Customer, title: str
) -> SalesQuote:
    """For a company without an agreement on the offer. Accepting the quote signs one.

    An unsaved `customer` is added as an applicant.
    """
    authorize(actor, Permission.SELL, provider)
    if customer.pk:
        authorize(actor, Permission.SELL, customer)
    else:
        customer.status = Customer.Status.APPLICANT
        save_record(actor=SYSTEM, record=customer)
    today = clock.today(OFFERS[offer_key].region.zone)
    theirs = Agreement.objects.filter(provider=provider, customer=customer, offer_key=offer_key)
    agreement = theirs.exclude(ends_on__lt=today).first() or open_agreement(
        actor=SYSTEM,
        record=Agreement(
            provider=provider,
            customer=customer,
            offer_key=offer_key,
            reference=next_reference(f"{provider.code}-AGR", today.year),
            starts_on=today,
            is_signed=False,
        ),
    )
    return start_quote(actor=actor, agreement=agreement, title=title)


@transaction.atomic
def quote_renewal(
    *, actor: User, services: Sequence[Service], first_day: date | None = None
) -> SalesQuote:
    """With each usual term that the offer has for all of them, and the discount that they have."""
    agreement = services[0].agreement
    if len(services) > MOST_SERVICES:
        message = _("Choose at most %(count)s.") % {"count": MOST_SERVICES}
        raise InvalidInput(message, field="services")
    if any(each.agreement_id != agreement.pk for each in services):
        raise InvalidInput(_("Choose services of one agreement."), field="services")
    if not contract_terms(agreement.offer_key).has_renewals:
        raise NotOffered(_("This service has no term to renew."), field="services")
    if first_day:
        require_within(first_day, days_ahead(agreement.today), "first_day")
    with override(agreement.document_language):
        quote = start_quote(actor=actor, agreement=agreement, title=_("Renewal"))
    for service in services:
        after_term = (service.committed_until or date.min) + DAY
        day = first_day or max(after_term, agreement.today)
        answers = {"service": service.reference, "first_day": day.isoformat(), "months": TERMS[0]}
        quote.services.create(product_key=renewal_key(agreement.offer_key), answers=answers)
    quote.terms, quote.percent_off = _terms_offered(quote), _common_discount(services)
    quote.save()
    return quote


def _terms_offered(quote: SalesQuote) -> list[int]:
    pricer, services = QuotePricer(quote), list(quote.services.all())
    offered = [months for months in TERMS if _has_term(pricer, services, months)]
    if not offered:
        _options, obstacles = pricer.options()
        raise NotOffered(obstacles[None], field="services")
    return offered[: MOST_TERMS - 1]


def _has_term(pricer: QuotePricer, services: list[QuotedService], months: int) -> bool:
    with suppress(Refusal):
        return all(pricer.priced(service, months) for service in services)
    return False


def _common_discount(services: Sequence[Service]) -> Decimal | None:
    """The percentage that an earlier quote gave on all their lines."""
    given = {
        next((move.percent_off for move in line.moves if move.layer == "quote"), None)
        for service in services
        for line in service.latest_version.lines
        if line.amount
    }
    return given.pop() if len(given) == 1 else None
