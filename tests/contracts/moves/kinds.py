"""A move draws plain answers from the contract as it stands, and is then taken with them.

    action("ticket.reopen")                              # an Action; its form is filled at random
    action("order.postpone", lambda contract, dice, order: {"new_due": ...})
    product("fibre.trunk", lambda contract, dice: {"kind": ...})
    @move("name", draw)                                  # any other operation

A move's `weight` counts only while it has something to be about, so a rare one wants a high one.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from django import forms
from django.urls import get_resolver
from django.utils import timezone

from tests.contracts.carrier import OFFERS
from tests.contracts.contract import MOVES, Price
from tests.contracts.dice import NotNow
from tests.support.world import ROME
from trunkline.activity.views import SubjectPage
from trunkline.core.errors import InvalidFields, Refusal
from trunkline.orders.models import Order, OrderItem, Service
from trunkline.orders.ordering.operations import Intent, submit
from trunkline.orders.products.registry import PRODUCTS
from trunkline.orders.quotes.pricing import price

# A contract plays the moves without a theme and those of a few themes, so that it gets deep.
# Each theme has its share of the contracts, in percent.
THEMES = {"faults": 50, "delays": 35, "books": 30, "prices": 50, "plans": 20, "takeovers": 35}
THEMES |= {"deals": 45, "corrections": 45}
FAULTS, DELAYS, BOOKS, PRICES, PLANS, TAKEOVERS, DEALS, CORRECTIONS = THEMES


@dataclass(frozen=True)
class Move:
    name: str
    draw: Callable
    take: Callable
    weight: float = 1
    offers: tuple[str, ...] = OFFERS
    theme: str = ""


def move(name, draw, **traits):
    def register(take):
        assert name not in MOVES
        MOVES[name] = Move(name, draw, take, **traits)
        return take

    return register


def named(model, reference):
    """A shortened story may name a record that it no longer makes."""
    if found := model.objects.filter(reference=reference).first():
        return found
    raise Refusal(f"There is no such {model.__name__}.")


# Actions


@cache
def all_actions():
    """Each with its page, under a name such as "order.cancel"."""
    assert get_resolver().url_patterns
    return {
        f"{page.actions.argument}.{each.name}": (page, each)
        for page in SubjectPage.__subclasses__()
        if page.__module__.startswith("trunkline.")
        for each in page.actions
    }


def action(name, answers=None, *, when=None, watch=None, **traits):
    """Taken as on its page: by someone who sees its button, through its form.

    `answers(contract, dice, subject)` gives the fields that chance alone would fill badly.
    `when(subject)` narrows the subjects down. `watch(contract, subject, answers)` is a generator
    that looks at the page, yields while the action is taken, and then writes in the notebook.
    """

    def draw(contract, dice):
        page, declared = all_actions()[name]
        subjects = contract.all(_model(contract, page))
        subject = dice.pick(
            each
            for each in subjects
            if declared.transition.is_open(each) and (when is None or when(each))
        )
        with timezone.override(ROME):
            blank = declared.form(subject=subject, user=_actor(contract, declared, subject))
        given = answers(contract, dice, subject) if answers else {}
        drawn = {each.name: _fill(each, contract, dice) for each in blank if each.name not in given}
        filled = {key: value for key, value in (drawn | given).items() if value is not None}
        return {"on": subject.reference, **filled}

    def take(contract, on, **given):
        page, declared = all_actions()[name]
        subject = named(_model(contract, page), on)
        actor = _actor(contract, declared, subject)
        declared.require(actor, subject)
        with timezone.override(ROME):
            blank = declared.form(subject=subject, user=actor)
            data = {each.name: _untouched(each) for each in blank} | given
            form = declared.form(subject=subject, user=actor, data=data)
            if not form.is_valid():
                raise InvalidFields({key: texts[0] for key, texts in form.errors.items()})
            watching = watch(contract, subject, given) if watch else iter([None])
            next(watching)
            page.actions.perform(declared, actor, subject, form.cleaned_data)
            next(watching, None)

    move(name, draw, **traits)(take)


_MODELS = {}


def _model(contract, page):
    if page not in _MODELS:
        _MODELS[page] = page.visible(contract.staff).model
    return _MODELS[page]


def _actor(contract, declared, subject):
    world = contract.world
    agreement = getattr(subject, "agreement", None)
    owner = contract.customer_of(agreement) if agreement else world.orderer
    # Those with a single duty come first, so that no step needs more than its button does.
    people = (*world.specialists, owner, world.orderer, world.rival, world.admin)
    return next(each for each in people if declared.transition.is_for(each, subject))


def _untouched(bound):
    """What a browser sends for a field, once someone has typed the texts that are asked for."""
    is_text = isinstance(bound.field, forms.CharField) and bound.field.required
    return bound.value() or "Why" if is_text else bound.value()


def _fill(bound, contract, dice):
    field = bound.field
    if field.widget.is_hidden:
        return None
    if isinstance(field, forms.BooleanField):
        return dice.chance(50)
    if not field.required:
        return None
    if isinstance(field, forms.ChoiceField):
        keys = (getattr(key, "value", key) for key, _label in field.choices)
        chosen = dice.pick(key for key in keys if key != "")
        return [chosen] if isinstance(field, forms.MultipleChoiceField) else chosen
    if isinstance(field, forms.DateField):
        return dice.day(contract.today, -10, 0) if dice.chance(40) else str(contract.today)
    if isinstance(field, forms.DecimalField):
        return dice.amount(3000)
    return dice.randint(1, 8) if isinstance(field, forms.IntegerField) else None


# Orders


def product(key, answers, *, about=None, **traits):
    """An order, or now and then a quote or a draft, which `order.place` may place later.

    With `about`, the keys of services, `answers` is also given one of those in service.
    """

    def draw(contract, dice):
        if not contract.agreements:
            raise NotNow
        agreement = contract.agreement
        if about:
            service = dice.pick(_to_order_for(contract, dice, PRODUCTS[key], about))
            agreement, given = service.agreement, answers(contract, dice, service)
            given = given if "services" in given else {"service": service.reference, **given}
        else:
            given = answers(contract, dice)
        more = {} if agreement.pk == contract.agreement.pk else {"under": agreement.reference}
        return dice.some(15, intent=dice.pick(["quote", "quote", "draft"])) | given | more

    move(key, draw, offers=(key.partition(".")[0],), **traits)(ordering(key))


def ordering(key):
    def take(contract, intent="order", under=None, **given):
        agreement = next(each for each in contract.agreements if under in (None, each.reference))
        # The form shows its price before anything is saved.
        on_screen = price(agreement, PRODUCTS[key], given) if intent == "draft" else None
        order = submit(
            actor=contract.customer_of(agreement),
            agreement=agreement,
            product=PRODUCTS[key],
            answers=given,
            intent=Intent(intent),
        )
        notes = contract.notes.accepted if intent == "order" else contract.notes.shown
        notes[order.reference] = price_of(on_screen or order)

    return take


def _to_order_for(contract, dice, product, keys):
    """Mostly one for which no other order is open, as that would be refused."""
    orders = {each.pk for each in contract.all(Order) if each.is_open}
    items = contract.all(OrderItem) if orders and dice.chance(85) else []
    busy = {item.service_id for item in items if item.order_id in orders}
    for service in in_service(contract, *keys):
        if service.pk not in busy and (not product.acts_on or product.applies_to(service)):
            yield service


def price_of(priced):
    return Price(priced.one_off, priced.monthly)


def in_service(contract, *keys):
    services = contract.all(Service)
    return [each for each in services if each.product_key in keys and each.status == "active"]


def on_order(contract, *keys):
    return [each for each in contract.all(Order) if each.product_key in keys and each.is_under_way]


def at_most(count, contract, *keys):
    """A few services with much history find more than many with none."""
    if len(in_service(contract, *keys)) + len(on_order(contract, *keys)) >= count:
        raise NotNow
