"""The customer's yes to a sales quote. Each service becomes an order at the quoted price."""

from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext as _

from trunkline.accounts.models import User
from trunkline.accounts.operations.registering import admit
from trunkline.accounts.receipts import time_of_receipt, way_of_receipt
from trunkline.activity import timeline
from trunkline.activity.printouts import issue_printout
from trunkline.core.errors import InvalidFields, InvalidInput, NotOffered, Refusal, WrongState
from trunkline.core.periods import DAY
from trunkline.core.phrases import Money, Phrase
from trunkline.infrastructure.numbering import next_reference
from trunkline.orders.models import Order, SalesQuote, Status
from trunkline.orders.ordering.operations import place_priced
from trunkline.orders.quotes.operations import hold_quote
from trunkline.orders.quotes.pricing import price, require_details
from trunkline.orders.sales import transitions
from trunkline.orders.sales.options import PricedService, QuoteOption
from trunkline.orders.sales.pricing import from_today


@transaction.atomic
def accept_quote(
    *,
    actor: User,
    quote: SalesQuote,
    months: int | None = None,
    customer_reference: str = "",
    revision: int | None = None,
) -> None:
    """All its services or none. `revision` is the number of the one that the customer was shown."""
    transitions.ACCEPT.begin(actor, quote)
    sent = quote.last_sent
    assert sent is not None
    if revision not in (None, sent.number):
        raise WrongState(_("The provider has revised this quote. Look at it again."))
    option = _chosen(sent.options, months)
    value = option.value
    _sign(actor, quote)
    quote.accepted_by, quote.accepted_at, quote.accepted_months = (
        actor,
        time_of_receipt(quote.agreement.zone),
        option.months,
    )
    quote.save()
    for service in option.services:
        try:
            order = _order(actor, quote, service, customer_reference, value - service.value)
        except Refusal as refusal:
            if refusal.field == "customer_reference":
                raise
            raise NotOffered(f"{service.heading}: {refusal.message}") from None
        quote.services.filter(pk=service.quoted_id).update(order=order)
    printout = issue_printout(
        quote,
        template="orders/print/sales_quote.html",
        title=Phrase("Accepted quote"),
        filename=f"{quote.reference}-accepted.pdf",
        context={
            "quote": quote,
            "revision": sent,
            "options": [option],
            "receipt": timeline.receipt_in_words(quote, actor),
        },
    )
    sentence = Phrase(
        "The quote is accepted. It comes to {one_off} once and {monthly} a month.",
        one_off=Money(option.one_off, quote.currency),
        monthly=Money(option.monthly, quote.currency),
    )
    timeline.record(quote, actor, sentence, tell=quote.both_sides(), enclose=[printout])


def _chosen(options: list[QuoteOption], months: int | None) -> QuoteOption:
    matching = [each for each in options if months in (None, each.months)]
    if len(matching) != 1:
        raise InvalidInput(_("Choose one of the quote's terms."), field="months")
    return matching[0]


def _sign(actor: User, quote: SalesQuote) -> None:
    """A prospect's agreement begins with its first accepted quote."""
    agreement = quote.agreement
    if not agreement.is_signed:
        agreement.is_signed, agreement.starts_on = True, agreement.today
        agreement.save_as(actor)
        admit(actor=actor, customer=agreement.customer)
    if not agreement.is_in_force:
        raise NotOffered(_("No agreement for this product is in force today."))


def _order(
    actor: User, quote: SalesQuote, service: PricedService, reference: str, others: Decimal
) -> Order:
    """One that lacks details, such as a contact on site, waits for them at this price."""
    agreement, today = quote.agreement, quote.agreement.today
    order = Order(
        agreement=agreement,
        reference=next_reference("ORD", today.year),
        status=Status.QUOTED,
        product_key=service.product_key,
        answers=service.answers,
        facts=service.facts,
        price_list_id=service.price_list_id,
        negotiated=service.negotiated,
        valid_until=today + agreement.quote_days * DAY,
        ordered_by=actor,
        received_by=way_of_receipt(actor),
        customer_reference=reference,
    )
    if order.product.begins_term:
        order.answers = from_today(order.answers, today.isoformat())
    pricing = price(agreement, order.product, order.answers, quote=order)
    if pricing.one_off > service.one_off or pricing.monthly > service.monthly:
        raise WrongState(_("What it rests on has changed. Ask the provider to revise the quote."))
    try:
        require_details(pricing.request)
    except InvalidFields:
        hold_quote(actor, order, pricing.plan, today + agreement.quote_days * DAY)
    else:
        place_priced(actor, order, pricing, ordered_with=others)
    timeline.record(order, actor, Phrase("From the quote {reference}.", reference=quote.reference))
    return order
