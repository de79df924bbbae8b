"""Running a rule by name, for the command line, the API and the calculator pages alike."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from django.utils.translation import gettext as _

from trunkline.accounts.models import Agreement, Provider, User
from trunkline.accounts.offers import OFFERS
from trunkline.accounts.queries import own_offers_closed_to
from trunkline.catalog.models import PriceList
from trunkline.catalog.queries import price_list_on, tariff_of
from trunkline.catalog.rules import RULES, Result, Rule
from trunkline.core import clock
from trunkline.core.errors import Refusal


class UnknownRule(Refusal):
    code = "unknown_rule"


@dataclass(frozen=True)
class Calculation:
    result: Result
    price_list: PriceList

    def to_json(self) -> dict[str, Any]:
        fields = type(self.result).model_fields.items()
        not_asked_for = {
            name for name, field in fields if getattr(self.result, name) is field.default is None
        }
        return {
            "result": self.result.model_dump(mode="json", exclude=not_asked_for),
            "explanation": [
                {"text": str(step), "clause": step.clause} for step in self.result.steps
            ],
        }


def is_open_to(rule: Rule, user: User | None) -> bool:
    """An own offer's rules are for those who may see its prices."""
    if user is None or not OFFERS[rule.offer_key].is_own:
        return True
    return rule.offer_key not in own_offers_closed_to(user)


def rules_for(user: User | None) -> list[Rule]:
    closed = own_offers_closed_to(user) if user else []
    return [rule for rule in RULES if rule.offer_key not in closed]


def find_rule(name: str, user: User | None = None) -> Rule:
    rule = RULES.get(name)
    if rule is None or not is_open_to(rule, user):
        facts = {"name": name[:80], "known": ", ".join(known.name for known in rules_for(user))}
        raise UnknownRule(_("There is no rule “%(name)s”. There are: %(known)s.") % facts)
    return rule


def calculate(rule: Rule, data: object, user: User | None = None) -> Calculation:
    """At list prices: those of the user's provider if they deal with just one, else the offer's."""
    request = rule.input.parse(data)
    day = request.date or clock.today(OFFERS[rule.offer_key].region.zone)
    provider_id = _sole_provider(user, rule.offer_key) if user else None
    price_list = price_list_on(rule.offer_key, day, provider_id)
    history = cache(lambda day: tariff_of(price_list_on(rule.offer_key, day, provider_id)))
    return Calculation(
        rule.apply(request, replace(tariff_of(price_list), history=history)), price_list
    )


def _sole_provider(user: User, offer_key: str) -> int | None:
    providers = Provider.visible_to(user)
    if user.customer_id:
        theirs = Agreement.visible_to(user).filter(offer_key=offer_key)
        providers = Provider.objects.filter(pk__in=theirs.values("provider"))
    found = list(providers.order_by().values_list("pk", flat=True)[:2])
    return found[0] if len(found) == 1 else None
