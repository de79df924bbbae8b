"""Staff's work on a draft. The customer sees none of it, so the timeline keeps it private."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext as _

from trunkline.accounts.models import User
from trunkline.activity import timeline
from trunkline.core.errors import InvalidInput, NotOffered
from trunkline.core.figures import PriceLine
from trunkline.core.money import require_payable
from trunkline.core.periods import Span, add_months
from trunkline.core.phrases import Money, Phrase
from trunkline.core.schemas import require_within
from trunkline.orders.models import QuotedService, SalesQuote
from trunkline.orders.plans import Json
from trunkline.orders.prices.ramps import RampStep
from trunkline.orders.products.registry import Orderable, products_of, starts_services
from trunkline.orders.sales import transitions
from trunkline.orders.sales.models import LinePrice
from trunkline.orders.sales.pricing import QuotePricer, name_of
from trunkline.orders.sales.starting import MOST_SERVICES, MOST_TERMS

LONGEST_RAMP = 60
MOST_EXTRA_LINES = 20


def quotable_products(quote: SalesQuote) -> list[Orderable]:
    return [each for each in products_of(quote.agreement.offer_key) if starts_services(each)]


@transaction.atomic
def set_quote_terms(
    *,
    actor: User,
    quote: SalesQuote,
    title: str,
    valid_until: date,
    terms: Sequence[int] = (),
    percent_off: Decimal | None = None,
    ramp: Sequence[RampStep] = (),
    message: str = "",
) -> None:
    transitions.EDIT.begin(actor, quote)
    today, months = quote.agreement.today, sum(step.months for step in ramp)
    require_within(valid_until, Span(today, add_months(today, 12)), "valid_until")
    if len(terms) > MOST_TERMS:
        raise InvalidInput(_("Choose at most %(count)s.") % {"count": MOST_TERMS}, field="terms")
    if months > min([LONGEST_RAMP, *terms]):
        message = _(
            "The free and reduced months come to %(count)s, which is too long for the term."
        )
        raise InvalidInput(message % {"count": months}, field="free_months")
    if (percent_off or ramp) and quote.agreement.offer.forbids_agreed_prices:
        raise NotOffered(_("This offer is regulated, and allows no agreed prices."))
    quote.title, quote.valid_until, quote.message = title, valid_until, message
    quote.terms, quote.percent_off, quote.ramp = sorted(terms), percent_off, list(ramp)
    _edited(actor, quote, Phrase("The terms are changed."))


@transaction.atomic
def quote_service(
    *,
    actor: User,
    quote: SalesQuote,
    product: str,
    answers: Json,
    site: str = "",
    replaces: int | None = None,
) -> QuotedService:
    """Add a service, or replace one. With other answers, it loses its line prices."""
    transitions.EDIT.begin(actor, quote)
    if product not in [each.key for each in quotable_products(quote)]:
        raise InvalidInput(_("This offer has no such product to quote."), field="product")
    service = _own(quote, replaces, "replaces") if replaces else QuotedService(quote=quote)
    if not replaces and quote.services.count() >= MOST_SERVICES:
        raise NotOffered(_("A quote holds at most %(count)s services.") % {"count": MOST_SERVICES})
    before = service.product_key, service.answers
    service.product_key, service.answers, service.site = product, answers, site
    priced = QuotePricer(quote).priced(service, None)
    service.answers = priced.answers
    if before != (product, priced.answers):
        service.line_prices = []
    service.save()
    _edited(actor, quote, Phrase("Quoted: {what}.", what=priced.heading))
    return service


@transaction.atomic
def price_line(
    *,
    actor: User,
    quote: SalesQuote,
    line: str,
    amount: Decimal | None = None,
    months: int | None = None,
) -> None:
    """`line` is the service's id, the item's place and the line's key, with colons between them.

    Without an amount, the line has its usual price again.
    """
    transitions.PRICE_LINE.begin(actor, quote)
    if line not in (names := line_names(quote)):
        raise InvalidInput(_("The quote has no such line."), field="line")
    if months not in (None, *quote.terms):
        raise InvalidInput(_("The quote has no such term."), field="months")
    service_id, item, key = line.split(":", 2)
    service = _own(quote, int(service_id), "line")
    service.line_prices = [
        each
        for each in service.line_prices
        if (each.item, each.key) != (int(item), key) or months not in (None, each.months)
    ]
    sentence = Phrase("{what} has its usual price again.", what=names[line])
    if amount is not None:
        amount = require_payable(amount, quote.currency)
        service.line_prices.append(LinePrice(item=int(item), key=key, months=months, amount=amount))
        sentence = Phrase(
            "{what}: {answer}.", what=names[line], answer=Money(amount, quote.currency)
        )
    service.save()
    _edited(actor, quote, sentence)


@transaction.atomic
def add_extra_line(
    *, actor: User, quote: SalesQuote, service: int, description: str, amount: Decimal
) -> None:
    """A one-off amount, such as construction charges. It is charged on delivery."""
    transitions.EDIT_SERVICES.begin(actor, quote)
    quoted, amount = _own(quote, service, "service"), require_payable(amount, quote.currency)
    if len(quoted.extra_lines) >= MOST_EXTRA_LINES:
        raise NotOffered(_("Choose at most %(count)s.") % {"count": MOST_EXTRA_LINES})
    number = 1 + max((int(each.key.partition(".")[2]) for each in quoted.extra_lines), default=0)
    source = Phrase("Quote {reference}", reference=quote.reference)
    line = PriceLine(
        key=f"extra.{number}",
        label=Phrase.of(description),
        recurrence="one_off",
        amount=amount,
        steps=[Phrase("{what}: {answer}.", what=source, answer=amount)],
        is_final=True,
    )
    quoted.extra_lines = [*quoted.extra_lines, line]
    quoted.save()
    money = Money(amount, quote.currency)
    _edited(actor, quote, Phrase("{what}: {answer}.", what=description, answer=money))


@transaction.atomic
def take_out(*, actor: User, quote: SalesQuote, part: str) -> None:
    """`part` is a service's id or, with a colon and its key, one of its extra lines."""
    transitions.EDIT_SERVICES.begin(actor, quote)
    if part not in (names := part_names(quote)):
        raise InvalidInput(_("The quote has no such line."), field="part")
    service_id, _colon, key = part.partition(":")
    service = _own(quote, int(service_id), "part")
    if key:
        service.extra_lines = [each for each in service.extra_lines if each.key != key]
        service.save()
    else:
        service.delete()
    _edited(actor, quote, Phrase("Taken out: {what}.", what=names[part]))


def line_names(quote: SalesQuote) -> dict[str, Phrase]:
    """The lines that staff can price, in any of the quote's options."""
    return {
        f"{service.quoted_id}:{index}:{line.key}": Phrase(
            "{part}: {label}",
            part=service.site or (service.label if len(service.items) == 1 else label),
            label=line.of_part(label).label
            if service.site and len(service.items) > 1
            else line.label,
        )
        for option in QuotePricer(quote).options()[0]
        for service in option.services
        for index, (label, lines) in enumerate(service.items)
        for line in lines
        if not line.is_final
    }


def part_names(quote: SalesQuote) -> dict[str, str]:
    names = {}
    for number, service in enumerate(quote.services.all(), 1):
        names[str(service.pk)] = name = f"{number}. {name_of(service)}"
        names |= {f"{service.pk}:{e.key}": f"{name} · {e.label}" for e in service.extra_lines}
    return names


def _own(quote: SalesQuote, service_id: int, field: str) -> QuotedService:
    if service := quote.services.filter(pk=service_id).first():
        return service
    raise InvalidInput(_("The quote has no such service."), field=field)


def _edited(actor: User, quote: SalesQuote, sentence: Phrase) -> None:
    quote.editors = sorted({*quote.editors, actor.pk})
    quote.save()
    timeline.record(quote, actor, sentence, private=True)
