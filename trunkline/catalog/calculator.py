"""Running a rule by name, for the command line, the API and the calculator pages alike."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from django.utils.translation import gettext as _

from trunkline.accounts.models import Agreement, User
from trunkline.accounts.offers import OFFERS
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
    """A customer may run an own offer's rules only if they may see its prices."""
    if user is None or not user.customer_id or not OFFERS[rule.offer_key].is_own:
        return True
    return Agreement.visible_to(user).filter(offer_key=rule.offer_key).exists()


def rules_for(user: User | None) -> list[Rule]:
    one_of_each = {rule.offer_key: rule for rule in RULES}
    open_offers = {key for key, rule in one_of_each.items() if is_open_to(rule, user)}
    return [rule for rule in RULES if rule.offer_key in open_offers]


def find_rule(name: str, user: User | None = None) -> Rule:
    rule = RULES.get(name)
    if rule is None or not is_open_to(rule, user):
        facts = {"name": name[:80], "known": ", ".join(known.name for known in rules_for(user))}
        raise UnknownRule(_("There is no rule “%(name)s”. There are: %(known)s.") % facts)
    return rule


def calculate(rule: Rule, data: object) -> Calculation:
    request = rule.input.parse(data)
    day = request.date or clock.today(OFFERS[rule.offer_key].region.zone)
    price_list = price_list_on(rule.offer_key, day)
    history = cache(lambda day: tariff_of(price_list_on(rule.offer_key, day)))
    return Calculation(
        rule.apply(request, replace(tariff_of(price_list), history=history)), price_list
    )
