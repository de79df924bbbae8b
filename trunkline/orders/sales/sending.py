"""From a draft to the customer: approval, revisions, expiry, and a quote that is lost."""

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import User
from trunkline.accounts.operations.users import invite_prospect
from trunkline.activity import timeline
from trunkline.activity.events import Event, schedule, subscribe
from trunkline.activity.printouts import issue_revision
from trunkline.core import clock
from trunkline.core.calendars import start_of
from trunkline.core.errors import NotOffered, WrongState
from trunkline.core.periods import DAY
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.locking import lock
from trunkline.orders.models import QuoteRevision, SalesQuote
from trunkline.orders.sales import transitions
from trunkline.orders.sales.options import QuoteOption
from trunkline.orders.sales.pricing import QuotePricer

_Status = SalesQuote.Status


class SalesQuoteRanOut(Event, frozen=True):
    sales_quote_id: int


def needs_approval(quote: SalesQuote, options: list[QuoteOption]) -> bool:
    """The agreement's own prices were approved when they were agreed."""
    threshold = quote.agreement.provider.approval_above
    return threshold is not None and any(
        option.gives_more_than_agreed and option.discount > threshold for option in options
    )


@transaction.atomic
def send_quote(*, actor: User, quote: SalesQuote) -> None:
    """Fixes its prices. With a discount above the provider's threshold, it then awaits approval."""
    transitions.SEND.begin(actor, quote)
    _require_valid(quote)
    options, obstacles = QuotePricer(quote).options()
    if obstacles:
        raise NotOffered(" ".join(dict.fromkeys(obstacles.values())))
    revision = quote.revisions.create(
        number=quote.times_sent + 1,
        options=options,
        message=quote.message,
        valid_until=quote.valid_until,
    )
    if not needs_approval(quote, options):
        _send(actor, quote, revision)
        return
    quote.status, quote.editors = _Status.WAITING, sorted({*quote.editors, actor.pk})
    quote.save()
    sentence = Phrase(
        "A discount of {percent}% awaits a second person's approval.",
        percent=max(option.shown_discount for option in options),
    )
    timeline.record(quote, actor, sentence, private=True, tell=[quote.agreement.provider.email])


@transaction.atomic
def approve_quote(*, actor: User, quote: SalesQuote) -> None:
    """It goes out at the prices that were put up for approval."""
    transitions.APPROVE.begin(actor, quote)
    _require_valid(quote)
    revision = quote.revisions.get(sent_at=None)
    revision.approved_by = actor
    sentence = Phrase("The discount is approved.")
    timeline.record(quote, actor, sentence, private=True, tell=[quote.prepared_by.email])
    _send(actor, quote, revision)


@transaction.atomic
def send_back(*, actor: User, quote: SalesQuote, reason: str) -> None:
    transitions.SEND_BACK.begin(actor, quote)
    _reopen(quote)
    sentence, seller = Phrase("The discount is not approved."), [quote.prepared_by.email]
    timeline.record(quote, actor, sentence, remark=reason, private=True, tell=seller)


@transaction.atomic
def revise_quote(*, actor: User, quote: SalesQuote) -> None:
    """What was sent is kept, and can no longer be accepted."""
    lock(quote)
    is_with_customer = quote.status == _Status.SENT
    transitions.REVISE.begin(actor, quote)
    if not quote.is_valid:
        quote.valid_until = quote.agreement.today + quote.agreement.quote_days * DAY
    _reopen(quote)
    if is_with_customer:
        sentence = Phrase("The quote is being revised. A new one will follow.")
        timeline.record(quote, actor, sentence, tell=quote.customer_addresses())
    else:
        timeline.record(quote, actor, Phrase("Saved as a draft."), private=True)


@transaction.atomic
def mark_lost(*, actor: User, quote: SalesQuote, lost_for: str, remark: str = "") -> None:
    transitions.MARK_LOST.begin(actor, quote)
    quote.lost_for = lost_for
    _reopen(quote)
    sentence = Phrase("Lost: {reason}.", reason=SalesQuote.Loss(lost_for).label)
    timeline.record(quote, actor, sentence, remark=remark, private=True)


@transaction.atomic
def decline_quote(*, actor: User, quote: SalesQuote, lost_for: str, remark: str = "") -> None:
    transitions.DECLINE.begin(actor, quote)
    quote.lost_for = lost_for
    quote.save()
    sentence = Phrase("Declined: {reason}.", reason=SalesQuote.Loss(lost_for).label)
    timeline.record(quote, actor, sentence, remark=remark, tell=quote.staff_addresses())


@subscribe(SalesQuoteRanOut, gettext_lazy("Let a quote expire"), name="orders.expire_sales_quote")
def expire_sales_quote(event: SalesQuoteRanOut) -> None:
    lock(quote := SalesQuote.objects.get(pk=event.sales_quote_id))
    if quote.status == _Status.SENT and not quote.is_valid:
        quote.status = _Status.EXPIRED
        quote.save()
        timeline.record(
            quote, SYSTEM, Phrase("The quote has expired."), tell=quote.staff_addresses()
        )


def _require_valid(quote: SalesQuote) -> None:
    if not quote.is_valid:
        raise WrongState(_("Its last day has passed. Give it a later one first."))


def _reopen(quote: SalesQuote) -> None:
    quote.revisions.filter(sent_at=None).delete()
    quote.save()


def _send(actor: User, quote: SalesQuote, revision: QuoteRevision) -> None:
    revision.sent_at = clock.now()
    revision.save()
    quote.status, quote.times_sent, quote.editors = _Status.SENT, revision.number, []
    quote.save()
    printout = issue_revision(
        quote,
        template="orders/print/sales_quote.html",
        title=Phrase("Quote"),
        stem=f"{quote.reference}-quote",
        context={"quote": quote, "revision": revision, "options": revision.options},
    )
    sentence = Phrase(
        "A quote for you: {title}. It is valid until {day}.",
        title=quote.title,
        day=quote.valid_until,
    )
    timeline.record(
        quote,
        actor,
        sentence,
        remark=quote.message,
        tell=quote.customer_addresses(),
        enclose=[printout],
    )
    end = start_of(quote.valid_until + DAY, quote.agreement.zone)
    invite_prospect(actor=actor, customer=quote.customer, until=end)
    schedule(SalesQuoteRanOut(sales_quote_id=quote.pk), at=end, key=f"{quote.reference}:expiry")
