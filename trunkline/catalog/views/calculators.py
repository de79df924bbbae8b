from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.offers import OFFERS
from trunkline.accounts.queries import offers_in_use
from trunkline.accounts.roles import Permission
from trunkline.catalog.calculator import calculate, is_open_to, rules_for
from trunkline.catalog.rules import RULES, Result
from trunkline.core import formatting
from trunkline.core.errors import Refusal
from trunkline.core.schemas import Label
from trunkline.web.forms import show_refusal
from trunkline.web.pages import Page
from trunkline.web.schema_forms import SchemaForm

_FORM = "for"


class CalculatorsPage(Page):
    permission = Permission.VIEW

    def get(self, request: HttpRequest) -> HttpResponse:
        rules = [rule for rule in rules_for(self.user) if rule.page_forms]
        groups = [(o, [rule for rule in rules if rule.offer_key == o.key]) for o in offers_in_use()]
        groups = [(offer, its_rules) for offer, its_rules in groups if its_rules]
        return render(request, "catalog/calculators.html", {"groups": groups})


class CalculatorPage(Page):
    """The page of one rule.

    The answers are in the address, so a calculation can be bookmarked and sent on.
    """

    permission = Permission.VIEW

    def get(self, request: HttpRequest, name: str) -> HttpResponse:
        rule = RULES.get(name)
        if rule is None or not rule.page_forms or not is_open_to(rule, self.user):
            raise Http404
        offer = OFFERS[rule.offer_key]
        key = request.GET.get(_FORM, "")
        key = key if key in rule.page_forms else next(iter(rule.page_forms))
        chosen, is_typed = rule.page_forms[key], request.GET.keys() - {_FORM}
        form = SchemaForm(chosen.schema(), request.GET if is_typed else None)
        context: dict[str, Any] = {"rule": rule, "offer": offer, "form": form, "chosen": key}
        context["forms"] = list(rule.page_forms.items())
        if form.is_valid():
            try:
                calculation = calculate(rule, form.values() | dict(chosen.given), self.user)
            except Refusal as refusal:
                show_refusal(form, refusal)
            else:
                context["calculation"] = calculation
                context["figures"] = list(headline_figures(calculation.result, offer.currency))
        return render(request, "catalog/calculator.html", context)


def headline_figures(result: Result, currency: str) -> Iterator[tuple[StrOrPromise, str]]:
    for name, field in type(result).model_fields.items():
        value = getattr(result, name)
        for label in field.metadata:
            if isinstance(label, Label) and value is not None:
                yield label.text, _shown(value, label, currency)


def _shown(value: Any, label: Label, currency: str) -> str:
    match value:
        case bool():
            return _("yes") if value else _("no")
        case datetime():
            return formatting.moment(value)
        case date():
            return formatting.day(value)
        case Decimal() if not label.unit:
            return formatting.money(value, currency)
    return formatting.number(value) + label.unit
