"""What can be negotiated on leased lines, and how a plant takes another term or price list."""

from datetime import date

from django.utils.translation import gettext_lazy as _

from trunkline.catalog.rules import only_if
from trunkline.catalog.tariff import Tariff
from trunkline.offers.leased_lines.circuits import ProductKind, TermYears
from trunkline.offers.leased_lines.plants.plant import Plant
from trunkline.offers.leased_lines.plants.prices import monthly_lines
from trunkline.orders.models import ServiceVersion
from trunkline.orders.plans import Json
from trunkline.orders.prices.contract_terms import ContractTerms, ListedTerms
from trunkline.orders.products.registry import Orderable

_TERMS = {12 * years: years for years in TermYears}
_NO_SUCH_TERM = _("The offer has no such term for this.")


class LeasedLineContract(ContractTerms):
    line_names = {
        "activation": _("Activation"),
        "access": _("Access"),
        "transmission": _("Transmission"),
        "management": _("Network management"),
        "premium_provisioning": _("Premium provisioning"),
        "premium_repair": _("Premium repair"),
        "premium_availability": _("Premium availability"),
        "route_diversity": _("Route diversity"),
        "relocation": _("Relocation"),
    }
    other_rows = ("wasted_visit",)
    has_renewals = True

    def with_term(self, product: Orderable, answers: Json, months: int) -> Json | None:
        if "term_years" not in product.schema.model_fields:
            return None
        only_if(months in _TERMS, _NO_SUCH_TERM, "term_years")
        return answers | {"term_years": _TERMS[months].value}

    def listed(self, version: ServiceVersion, tariff: Tariff, day: date) -> ListedTerms:
        part = Plant.of(version.specification)
        return ListedTerms(version.specification, monthly_lines(part, tariff))

    def renewed(
        self, version: ServiceVersion, tariff: Tariff, day: date, months: int
    ) -> ListedTerms:
        part = Plant.of(version.specification)
        has_one_term = part.kind is ProductKind.MULTIPOINT or part.circuit.has_one_price
        is_offered = months == 12 if has_one_term else months in _TERMS
        only_if(is_offered and part.kind is not ProductKind.TEMPORARY, _NO_SUCH_TERM, "months")
        part = part.but(term_years=_TERMS[months])
        return ListedTerms(part.to_json(), monthly_lines(part, tariff))
