"""Agreeing a price, having it approved, and ending it."""

from datetime import date
from decimal import Decimal

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils.translation import gettext as _

from trunkline.accounts.access import Actor, author, authorize
from trunkline.accounts.models import Provider, User
from trunkline.accounts.operations.records import save_record
from trunkline.accounts.roles import Permission
from trunkline.core import formatting
from trunkline.core.errors import InvalidInput, NotOffered, WrongState
from trunkline.core.money import require_payable
from trunkline.core.periods import DAY, Span
from trunkline.core.plausible_days import days_ahead
from trunkline.core.schemas import require_within
from trunkline.infrastructure.locking import lock
from trunkline.orders.prices.models import AgreedPrice
from trunkline.orders.prices.queries import PriceTargets, terms_of

_Status = AgreedPrice.Status


@transaction.atomic
def agree_price(*, actor: Actor, record: AgreedPrice) -> AgreedPrice:
    """Above its provider's threshold, it waits for a second person."""
    _set_owner(actor, record)
    if record.offer.forbids_agreed_prices:
        raise NotOffered(_("This offer is regulated, and allows no agreed prices."))
    lock(provider := Provider.objects.get(pk=record.provider_id))
    targets = PriceTargets(record.offer_key, record.provider_id)
    _require_target(record, targets)
    _require_figure(record)
    record.first_day = record.first_day or record.today
    if record.first_day < record.today:
        message = _("Choose today or later: orders already placed keep their prices.")
        raise InvalidInput(message, field="first_day")
    require_within(record.first_day, days_ahead(record.today), "first_day")
    _require_days(record, record.first_day)
    if author(actor) and _is_above(provider.approval_above, record, targets):
        record.status, record.proposed_by = _Status.WAITING, author(actor)
    return save_record(actor=actor, record=record)


@transaction.atomic
def change_agreed_price(*, actor: Actor, record: AgreedPrice) -> AgreedPrice:
    """Its last day and its reason. For other terms, it is withdrawn and another is agreed."""
    authorize(actor, Permission.SELL, record)
    lock(Provider(pk=record.provider_id))
    stored = AgreedPrice.objects.get(pk=record.pk)
    if stored.status == _Status.WITHDRAWN:
        raise WrongState(_("This price is withdrawn. Agree on another."))
    record.status = stored.status
    if record.last_day != stored.last_day:
        is_longer = (record.last_day or date.max) > (stored.last_day or date.max)
        if is_longer and stored.proposed_by_id:
            message = _("It was put up for approval with this last day. Agree on a further price.")
            raise InvalidInput(message, field="last_day")
        _require_days(record, max(record.first_day, record.today - DAY))
    return save_record(actor=actor, record=record)


def may_approve(user: User, price: AgreedPrice) -> bool:
    is_second = user.has_perm(Permission.SELL) and user.pk != price.proposed_by_id
    return is_second and price.status == _Status.WAITING


@transaction.atomic
def approve_price(*, actor: User, record: AgreedPrice) -> AgreedPrice:
    authorize(actor, Permission.SELL, record)
    lock(record)
    if record.status != _Status.WAITING:
        raise WrongState(_("This price is not awaiting approval."))
    if not may_approve(actor, record):
        raise WrongState(_("A second person must approve this."))
    record.status = _Status.STANDING
    return save_record(actor=actor, record=record)


@transaction.atomic
def withdraw_price(*, actor: Actor, record: AgreedPrice) -> AgreedPrice:
    authorize(actor, Permission.SELL, record)
    lock(record)
    if record.status == _Status.WITHDRAWN:
        raise WrongState(_("This price is withdrawn. Agree on another."))
    record.status = _Status.WITHDRAWN
    return save_record(actor=actor, record=record)


def _set_owner(actor: Actor, price: AgreedPrice) -> None:
    if agreement := price.agreement:
        authorize(actor, Permission.SELL, agreement)
        own = {"provider": (price.provider_id, agreement.provider_id)}
        for name, (given, right) in (
            own | {"offer_key": (price.offer_key, agreement.offer_key)}
        ).items():
            if given and given != right:
                raise InvalidInput(_("This is not the agreement's. Leave it empty."), field=name)
        price.provider_id, price.offer_key = agreement.provider_id, agreement.offer_key
    elif not actor.has_perm(Permission.SELL):
        raise PermissionDenied
    elif price.provider_id and price.offer_key:
        authorize(actor, Permission.SELL, price.provider)
    else:
        message = _("Choose an agreement, or else a provider and an offer.")
        raise InvalidInput(message, field="agreement")


def _require_target(price: AgreedPrice, targets: PriceTargets) -> None:
    for name in ("product", "line", "cell"):
        if (key := getattr(price, name)) and key not in getattr(targets, f"{name}s"):
            message = _("This offer has no “%(name)s” to agree a price for.")
            raise InvalidInput(message % {"name": key[:80]}, field=name)
    if price.line and price.cell:
        raise InvalidInput(_("Choose a line or a table's figure, not both."), field="cell")


def _require_figure(price: AgreedPrice) -> None:
    if (price.percent_off is None) == (price.amount is None):
        message = _("Give either a percentage or a fixed amount.")
        raise InvalidInput(message, field="percent_off")
    if price.percent_off is not None and not 0 < price.percent_off <= 100:
        raise InvalidInput(_("Give more than 0 and at most 100."), field="percent_off")
    if price.amount is None:
        return
    if price.amount < 0:
        raise InvalidInput(_("Give an amount of zero or more."), field="amount")
    if not (price.product or price.line or price.cell):
        message = _("A fixed amount is for a product, a line or a table's figure. Choose one.")
        raise InvalidInput(message, field="amount")
    if not price.cell:
        require_payable(price.amount, price.offer.currency)


def _require_days(price: AgreedPrice, earliest_end: date) -> None:
    if price.last_day:
        require_within(price.last_day, Span(earliest_end, days_ahead(price.today).last), "last_day")
    same = ("agreement_id", "provider_id", "offer_key", "product", "line", "cell")
    alike = AgreedPrice.objects.filter(
        **{name: getattr(price, name) for name in same}, first_day__lte=price.last_day or date.max
    )
    others = alike.exclude(status=_Status.WITHDRAWN).exclude(last_day__lt=price.first_day)
    if other := others.exclude(pk=price.pk).first():
        message = _(
            "This overlaps “%(other)s”, %(terms)s for the same from %(day)s. End or withdraw that"
            " first."
        )
        facts = {"other": other, "terms": terms_of(other), "day": formatting.day(other.first_day)}
        raise InvalidInput(message % facts, field="first_day")


def _is_above(threshold: Decimal | None, price: AgreedPrice, targets: PriceTargets) -> bool:
    """What a fixed price for a product or a line takes off depends on the order, so it may be."""
    if threshold is None:
        return False
    if price.amount is None:
        return (price.percent_off or 0) > threshold
    return not price.cell or price.amount * 100 < targets.cells[price.cell].value * (
        100 - threshold
    )
