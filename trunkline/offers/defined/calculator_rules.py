"""An own offer's calculations as rules, which the command line, the API and the pages run."""

from functools import cache, partial
from typing import Annotated, Any

from pydantic import Field, create_model

from trunkline.catalog.rules import Result, Rule, RuleForm
from trunkline.catalog.tariff import Tariff
from trunkline.core import clock
from trunkline.core.schemas import Label, Schema, Text, label_of
from trunkline.offers.defined.rules.calculators import CALCULATORS, OwnCalculator, OwnQuoteInput
from trunkline.offers.defined.rules.definition import Definition
from trunkline.offers.defined.versions.catalogue import version_of


def rules_of(definition: Definition) -> dict[str, Rule]:
    rules = {}
    for name, calculator in CALCULATORS.items():
        products = definition.document.products.items()
        forms = {
            key: RuleForm(
                product.name, cache(partial(form_schema, definition, name, key)), {"product": key}
            )
            for key, product in products
            if calculator.applies_to(product)
        }
        rule = Rule(
            f"{definition.document.key}.{name}",
            calculator.title,
            calculator.summary,
            calculator.input,
            calculator.result,
            partial(_apply, calculator),
            forms,
        )
        rules[rule.name] = rule
    return rules


def _apply(calculator: OwnCalculator, request: OwnQuoteInput, tariff: Tariff) -> Result:
    definition = version_of(tariff.price_list_id).definition
    region = definition.region_with(tariff.region.closing_days)
    return calculator.apply(request, definition, request.date or clock.today(region.zone), region)


def form_schema(definition: Definition, rule: str, key: str) -> type[Schema]:
    """A calculation's input for one product: with its questions, and only what it can be asked."""
    product = definition.document.products[key]
    kinds = {
        "samples" if meter.kind == "samples" else "quantity" for meter in product.meters.values()
    }
    menus = {
        "severity": product.repair.severities if product.repair else {},
        "meter": {name: meter.label for name, meter in product.meters.items()}
        if len(product.meters) > 1
        else {},
    }
    schema: Any = definition.questionnaires[key].schema
    answers: Any = Annotated[schema, Label(product.name)]
    fields: dict[str, Any] = {"given": (answers, Field(alias="answers"))}
    for name, info in CALCULATORS[rule].input.model_fields.items():
        if choices := menus.get(name):
            menu = tuple((each, text or each) for each, text in choices.items())
            fields[name] = (Annotated[Text, Label(label_of(info).text, choices=menu)], ...)
        elif name not in ("product", "given", *menus, *({"samples", "quantity"} - kinds)):
            fields[name] = (info.annotation, info)
    return create_model("OwnCalculatorForm", __base__=Schema, **fields)
