from datetime import date

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from trunkline.accounts.access import SYSTEM, Actor, authorize
from trunkline.accounts.models import Agreement, Provider, User
from trunkline.accounts.offers import OFFERS
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.events import subscribe
from trunkline.activity.transitions import Transition
from trunkline.catalog.events import PriceListPublished
from trunkline.catalog.models import PriceList
from trunkline.catalog.queries import agreements_on, changes, price_list_on, tariff_of, tariff_today
from trunkline.catalog.tariff import Tariff
from trunkline.core import clock, formatting
from trunkline.core.errors import InvalidInput
from trunkline.core.periods import DAY, Span, add_months
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import require_within
from trunkline.infrastructure.numbering import next_reference
from trunkline.offers.fibre.choices import Ground
from trunkline.offers.fibre.models import TermsNotice
from trunkline.offers.fibre.product_keys import OFFER_KEY, TERMINATION
from trunkline.orders.models import Order
from trunkline.orders.ordering.cancellation import reject
from trunkline.orders.ordering.handling import FURTHEST_DATE
from trunkline.orders.ordering.models import UNDER_WAY

_Kind, _Status = TermsNotice.Kind, TermsNotice.Status


def _is_refusable(notice: TermsNotice) -> bool:
    return notice.kind == _Kind.SERVICE and notice.agreement.today <= (
        notice.answer_until or date.min
    )


REFUSE = Transition(Permission.ORDER, [_Status.NOTIFIED], _Status.REFUSED, _is_refusable)
WITHDRAW = Transition(Permission.ORDER, [_Status.REFUSED], _Status.SETTLED)


@transaction.atomic
def notify_terms(
    *, actor: Actor, provider: Provider, kind: str, text: str, effective_on: date
) -> list[TermsNotice]:
    """One notice for each of the provider's agreements that has not ended."""
    authorize(actor, Permission.SELL, provider)
    today = clock.today(OFFERS[OFFER_KEY].region.zone)
    agreements = provider.agreements.filter(offer_key=OFFER_KEY).exclude(ends_on__lt=today)
    tariff = tariff_of(price_list_on(OFFER_KEY, today, provider.pk))
    earliest = _earliest_effect(_Kind(kind), today, tariff)
    if effective_on < earliest:
        message = _("The offer's customers must have notice. Choose a day from %(day)s on.")
        raise InvalidInput(message % {"day": formatting.day(earliest)}, field="effective_on")
    require_within(effective_on, Span(earliest, today + FURTHEST_DATE), "effective_on")
    if not agreements:
        raise InvalidInput(_("This provider has no customer for the offer."), field="provider")
    return [_notify(actor, agreement, _Kind(kind), text, effective_on) for agreement in agreements]


@transaction.atomic
def refuse(*, actor: User, notice: TermsNotice, reason: str) -> None:
    REFUSE.begin(actor, notice)
    notice.save()
    sentence = Phrase("The customer refuses the change. They may leave free, and cannot order.")
    timeline.record(notice, actor, sentence, remark=reason, tell=notice.both_sides())


@transaction.atomic
def withdraw_refusal(*, actor: User, notice: TermsNotice) -> None:
    WITHDRAW.begin(actor, notice)
    notice.save()
    timeline.record(
        notice,
        actor,
        Phrase("The customer accepts the change after all."),
        tell=notice.both_sides(),
    )
    _withdraw_free_notices(notice)


def _withdraw_free_notices(refused: TermsNotice) -> None:
    """The customer's notices that were free only because of the refusal fall with it."""
    agreement = refused.agreement
    free = Order.objects.filter(
        agreement=agreement,
        product_key=TERMINATION,
        status__in=UNDER_WAY,
        answers__ground=Ground.NEW_TERMS,
        effective_on__gt=agreement.today,
    )
    for order in free.order_by("pk").select_for_update(no_key=True, of=["self"]):
        if not order.is_providers_own and not TermsNotice.freeing(agreement, order.placed_on):
            reason = Phrase(
                "It rested on the refusal of {notice}, which is withdrawn.", notice=str(refused)
            )
            reject(actor=SYSTEM, order=order, reason=reason)


@subscribe(PriceListPublished, gettext_lazy("Announce new prices"), name="fibre.announce_prices")
def announce_prices(event: PriceListPublished) -> None:
    price_list = PriceList.objects.get(pk=event.price_list_id)
    if price_list.offer_key != OFFER_KEY or price_list.valid_from is None:
        return
    summary = Phrase(
        "The price list “{name}” applies to new orders, changes and new commitments."
        " Lines of 36 months get any cut by themselves.",
        name=price_list.name,
    )
    figures = [
        f"{each.place}: {formatting.number(each.old)} → {formatting.number(each.new)}"
        for each in changes(price_list)
        if each.old is not None and each.new is not None
    ]
    for agreement in agreements_on(price_list, price_list.valid_from):
        _notify(
            SYSTEM,
            agreement,
            _Kind.ORDINARY,
            "\n".join([str(summary), *figures]),
            price_list.valid_from,
        )


def _earliest_effect(kind: TermsNotice.Kind, today: date, tariff: Tariff) -> date:
    if kind is _Kind.SERVICE:
        return today
    if kind is _Kind.EXCHANGES:
        return today + tariff.limit("exchanges_notice_days") * DAY
    return add_months(today, tariff.limit("terms_notice_months"))


def _notify(
    actor: Actor, agreement: Agreement, kind: TermsNotice.Kind, text: str, effective_on: date
) -> TermsNotice:
    today, tariff = agreement.today, tariff_today(agreement)
    sentence, until = Phrase("{what}, from {day}.", what=kind.label, day=effective_on), None
    if kind is _Kind.SUBSTANTIAL:
        until = add_months(today, tariff.limit("exit_months"))
        sentence = Phrase("{what} Notice given by {day} costs no fee.", what=sentence, day=until)
    elif kind is _Kind.SERVICE:
        until = today + tariff.limit("refusal_days") * DAY
        sentence = Phrase("{what} It can be refused until {day}.", what=sentence, day=until)
    notice = TermsNotice.objects.create(
        agreement=agreement,
        reference=next_reference("NTC", today.year),
        kind=kind,
        text=text,
        notified_on=today,
        effective_on=effective_on,
        answer_until=until,
    )
    timeline.record(notice, actor, sentence, remark=text, tell=notice.customer_addresses())
    return notice
