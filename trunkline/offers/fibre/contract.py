"""What can be negotiated on fibre, and how a line takes another commitment or price list."""

from datetime import date

from django.utils.translation import gettext_lazy as _

from trunkline.catalog.rules import only_if
from trunkline.catalog.tariff import Tariff
from trunkline.core.periods import DAY, add_months
from trunkline.core.phrases import Phrase
from trunkline.offers.fibre.choices import CommitmentMonths
from trunkline.offers.fibre.product_keys import LINE, OPTION_PLUS, TRUNK
from trunkline.offers.fibre.products.line_items import monthly_lines
from trunkline.offers.fibre.schemas.stored import LineSpecification, kept
from trunkline.orders.models import Service, ServiceVersion
from trunkline.orders.plans import Json
from trunkline.orders.prices.contract_terms import ContractTerms, ListedTerms
from trunkline.orders.products.registry import Orderable

_NO_SUCH_TERM = _("The offer has no such term for this.")


class FibreContract(ContractTerms):
    line_names = {
        "access": _("Access fees"),
        "access.line": _("Access fee (FAS)"),
        "line": _("The line's monthly fee"),
        "backhaul": _("Collecte Nationale"),
        "options.sla_plus": _("SLA Plus"),
        "options.bronze": _("Sécurisation Bronze"),
        "options.option_plus": _("Option Plus"),
        "operation": _("Fees for changes"),
    }
    other_rows = (
        *("wasted_visit", "wrong_ticket", "wrong_ticket_visit"),
        *("insolvency", "equipment_cap", "return", "removal"),
    )
    has_renewals = True

    def with_term(self, product: Orderable, answers: Json, months: int) -> Json | None:
        if "commitment" not in product.schema.model_fields or getattr(product, "is_event", False):
            return None
        only_if(months in CommitmentMonths.values, _NO_SUCH_TERM, "commitment")
        return answers | {"commitment": months}

    def listed(self, version: ServiceVersion, tariff: Tariff, day: date) -> ListedTerms:
        if version.service.product_key == TRUNK:
            return ListedTerms(version.specification, [])
        return _on(LineSpecification.model_validate(version.specification), version, tariff)

    def renewed(
        self, version: ServiceVersion, tariff: Tariff, day: date, months: int
    ) -> ListedTerms:
        if version.service.product_key == TRUNK:
            return super().renewed(version, tariff, day, months)
        line = LineSpecification.model_validate(version.specification)
        message = _("A line that serves an event cannot be committed anew.")
        only_if(not line.is_event and line.usual is None, message, "service")
        only_if(months in CommitmentMonths.values, _NO_SUCH_TERM, "months")
        ordered = line.ordered.model_copy(update={"commitment": CommitmentMonths(months)})
        return _on(line.model_copy(update={"ordered": ordered}), version, tariff)

    def can_renew(self, service: Service) -> bool:
        return service.product_key != TRUNK

    def last_day_for_notice(self, service: Service, last_day: date, tariff: Tariff) -> date:
        months = tariff.limit("notice_months")
        day = add_months(last_day + DAY, -months)
        while add_months(day, months) > last_day:
            day -= DAY
        return day

    def why_no_rise(self, service: Service, day: date) -> Phrase | None:
        if service.product_key not in (LINE, OPTION_PLUS) or not service.is_committed_on(day):
            return None
        if kept(service).ordered.commitment is not CommitmentMonths.THREE_YEARS:
            return None
        return Phrase("A line of 36 months gets no rise while it is committed.", clause="Art. 5.5")


def _on(line: LineSpecification, version: ServiceVersion, tariff: Tariff) -> ListedTerms:
    """A line and its Option Plus share one specification, and each has its own fees of it."""
    own = {each.key for each in version.lines}
    lines = [each for each in monthly_lines(line.ordered, tariff) if each.key in own]
    return ListedTerms(line.model_dump(mode="json"), lines)
