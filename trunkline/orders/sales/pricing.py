"""Pricing a sales quote's working copy, with the quote's own layer on top of the agreement's."""

from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext as _

from trunkline.catalog.agreed_terms import AgreedTerms
from trunkline.catalog.models import PriceList
from trunkline.catalog.queries import price_list_for, tariff_of
from trunkline.catalog.tariff import Tariff
from trunkline.core.errors import NotOffered, Refusal
from trunkline.core.money import minor_digits, total
from trunkline.core.phrases import Phrase
from trunkline.orders.models import QuotedService, SalesQuote, Service
from trunkline.orders.plans import Json
from trunkline.orders.prices.contract_terms import contract_terms
from trunkline.orders.prices.negotiated import Negotiated
from trunkline.orders.prices.planning import negotiated_plan
from trunkline.orders.prices.queries import negotiated_today
from trunkline.orders.products.registry import PRODUCTS, Orderable, has_own_billing
from trunkline.orders.sales.options import PricedService, QuoteOption


@dataclass(frozen=True)
class QuotePricer:
    quote: SalesQuote

    def options(self) -> tuple[list[QuoteOption], dict[int | None, str]]:
        """Those that can be had and, by term, why the others cannot."""
        options, obstacles = [], {}
        services = list(self.quote.services.all())
        for months in (self.quote.terms or [None]) if services else ():
            try:
                priced = [self._named(each, months) for each in services]
            except Refusal as refusal:
                obstacles[months] = refusal.message
            else:
                options.append(QuoteOption(months=months, services=priced))
        return options, obstacles

    def priced(self, service: QuotedService, months: int | None) -> PricedService:
        agreement = self.quote.agreement
        product = PRODUCTS[service.product_key].in_version(self._price_list.pk)
        request = product.schema.parse(self._answers(product, service.answers, months))
        negotiated = self._negotiated(service, months)
        plan = negotiated_plan(product, request, agreement, self._tariff, {}, negotiated)
        if plan.awaits_price:
            raise NotOffered(
                _("This has no list price. The customer asks for one from the order form.")
            )
        if negotiated.ramp and has_own_billing(product.key):
            raise NotOffered(_("This product is billed with its usage, and can have no ramp."))
        running = Service.objects.filter(pk__in=[e.service_id for e in plan.items if e.service_id])
        return PricedService(
            quoted_id=service.pk or 0,
            site=service.site,
            label=plan.label,
            product_key=product.key,
            answers=request.model_dump(mode="json", exclude_defaults=True),
            price_list_id=self._price_list.pk,
            facts=plan.facts,
            negotiated=negotiated,
            items=[(item.label, item.lines) for item in plan.items],
            notes=[*plan.notes, *filter(None, [product.variation])],
            months=max(item.commitment_months for item in plan.items),
            places=minor_digits(self.quote.currency),
            pays_now=total(each.monthly for each in running) if running else None,
        )

    def _named(self, service: QuotedService, months: int | None) -> PricedService:
        try:
            return self.priced(service, months)
        except Refusal as refusal:
            raise NotOffered(f"{name_of(service)}: {refusal.message}") from None

    def _answers(self, product: Orderable, answers: Json, months: int | None) -> Json:
        agreement = self.quote.agreement
        if product.begins_term:
            return from_today(answers, agreement.today.isoformat()) | (
                {"months": months} if months else {}
            )
        terms = contract_terms(agreement.offer_key)
        return (months and terms.with_term(product, answers, months)) or answers

    def _negotiated(self, service: QuotedService, months: int | None) -> Negotiated:
        quote = self.quote
        own = AgreedTerms(
            layer="quote",
            source=Phrase("Quote {reference}", reference=quote.reference),
            percent_off=quote.percent_off,
            shows_list_price=quote.agreement.provider.shows_list_prices,
        )
        # A price for this term comes before one for all.
        fixed = sorted(service.line_prices, key=lambda each: each.months is None)
        prices = [
            own.model_copy(
                update={"percent_off": None, "amount": e.amount, "item": e.item, "line": e.key}
            )
            for e in fixed
            if e.months in (None, months)
        ]
        return Negotiated(
            prices=(*self._agreed, *prices, *([own] if quote.percent_off else [])),
            extra_lines=tuple(service.extra_lines),
            ramp=tuple(quote.ramp),
        )

    @cached_property
    def _agreed(self) -> tuple[AgreedTerms, ...]:
        return (negotiated_today(self.quote.agreement) or Negotiated()).prices

    @cached_property
    def _price_list(self) -> PriceList:
        return price_list_for(self.quote.agreement)

    @cached_property
    def _tariff(self) -> Tariff:
        return tariff_of(self._price_list)


def from_today(renewal: Json, today: str) -> Json:
    """A new term does not begin in the past, however late its quote is sent or accepted."""
    return renewal | {"first_day": max(renewal["first_day"], today)}


def name_of(service: QuotedService) -> str:
    """For where it has no price, and so no label."""
    product = PRODUCTS[service.product_key]
    named = service.answers.get("service") if product.begins_term else ""
    return " · ".join(str(part) for part in (service.site, product.name, named) if part)
