"""Running a rule by name, for the command line, the API and the calculator pages alike."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from django.utils.translation import gettext as _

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


def find_rule(name: str) -> Rule:
    rule = RULES.get(name)
    if rule is None:
        facts = {"name": name[:80], "known": ", ".join(known.name for known in RULES)}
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
