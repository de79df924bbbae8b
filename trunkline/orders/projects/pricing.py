"""Pricing a project's sites. Each goes the way of a single order's live price."""

from contextlib import suppress
from datetime import date

from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext_lazy

from trunkline.activity.events import Event, subscribe
from trunkline.catalog.models import PriceList
from trunkline.core.errors import InvalidFields, Refusal
from trunkline.core.phrases import Phrase
from trunkline.core.remembering import remembered, remembering
from trunkline.core.schemas import Schema
from trunkline.infrastructure.locking import lock
from trunkline.orders.ordering.models import Order, Status
from trunkline.orders.ordering.places import blank_form
from trunkline.orders.plans import Json
from trunkline.orders.prices.contract_terms import contract_terms
from trunkline.orders.products.registry import Orderable
from trunkline.orders.projects.models import PriceBasis, Project, ProjectRow, TermPrice
from trunkline.orders.quotes.pricing import Pricing, price, require_details

USUAL_TERMS = (1, 3, 6, 12, 18, 24, 36, 48, 60)
MOST_TERMS = 4
_AT_A_TIME = 50
_WORKED_OUT = ("status", "prices", "bases", "lead_time", "problems", "guesses")
_Row = ProjectRow.Status


def terms_on_offer(product: Orderable) -> list[int]:
    """In months. Empty for a product that has no choice of term."""
    offered = []
    for months in USUAL_TERMS:
        with suppress(Refusal):
            terms = contract_terms(product.key.partition(".")[0])
            if answers := terms.with_term(product, {}, months):
                product.schema.parse_draft(answers)
                offered.append(months)
    return offered


def answers_for(row: ProjectRow, term: int) -> Json:
    project = row.project
    answers = blank_form(project.product).nested(row.all_answers)
    terms = contract_terms(project.agreement.offer_key)
    return (term and terms.with_term(project.product, answers, term)) or answers


def as_quote(row: ProjectRow, term: int) -> Order:
    """Unsaved. It holds the row's price as a single quote would, while the project holds its."""
    project, basis = row.project, row.bases.get(term)
    order = Order(agreement=project.agreement, product_key=project.product_key)
    if basis and project.holds_prices:
        order.status, order.valid_until = Status.QUOTED, date.max
        order.answers, order.facts = basis.answers, basis.facts
        order.price_list, order.negotiated = _price_list(basis.price_list_id), basis.negotiated
    return order


@remembered
def _price_list(pk: int) -> PriceList:
    return PriceList.objects.get(pk=pk)


def pricing_of(row: ProjectRow, term: int) -> Pricing:
    project = row.project
    return price(project.agreement, project.product, answers_for(row, term), as_quote(row, term))


def work_out(row: ProjectRow) -> None:
    """Set its prices, or why it has none. The caller saves it."""
    priced, refusals = {}, {}
    for term in () if row.unread else row.project.terms:
        try:
            priced[term] = pricing_of(row, term)
        except Refusal as refusal:
            refusals[term] = refusal
    row.prices = {
        term: TermPrice(one_off=each.one_off, monthly=each.monthly, value=each.value)
        for term, each in priced.items()
        if not each.plan.awaits_price
    }
    row.bases = {term: _basis_of(each) for term, each in priced.items()}
    first, refusal_ = next(iter(priced.values()), None), next(iter(refusals.values()), None)
    guesses = first.plan.guesses if first else refusal_.guesses if refusal_ else ()
    row.guesses = [guess._asdict() for guess in guesses]
    row.lead_time = first.plan.lead_time if first and row.prices else None
    if first is None:
        row.status, row.problems = _Row.REFUSED, refusal_.by_field if refusal_ else row.unread
    elif not row.prices:
        row.status, row.problems = _Row.UNLISTED, {}
    else:
        lacking = _lacking(row.project, first.request)
        row.status = _Row.INCOMPLETE if lacking else _Row.READY
        row.problems = lacking or _by_term(refusals)
    if guesses:
        row.status, row.problems = _Row.DOUBTFUL, {}


def _basis_of(pricing: Pricing) -> PriceBasis:
    return PriceBasis(
        answers=pricing.request.model_dump(mode="json", exclude_defaults=True),
        facts=pricing.plan.facts,
        price_list_id=pricing.price_list.pk,
        negotiated=pricing.negotiated,
    )


def _lacking(project: Project, request: Schema) -> dict[str, str]:
    """Not what the order form would propose by itself, such as a free VLAN."""
    try:
        require_details(request)
    except InvalidFields as refusal:
        return {
            path: text
            for path, text in refusal.by_field.items()
            if path not in project.product.once_only
        }
    return {}


def _by_term(refusals: dict[int, Refusal]) -> dict[str, str]:
    reasons = [
        " ".join(
            [
                str(Phrase("Not for a term of {months} {months:month|months}.", months=term)),
                *refusal.by_field.values(),
            ]
        )
        for term, refusal in refusals.items()
    ]
    return {"": " ".join(reasons)} if reasons else {}


class ProjectNeedsPrices(Event, frozen=True):
    project_id: int


@subscribe(
    ProjectNeedsPrices,
    gettext_lazy("Price a list of sites"),
    name="orders.price_project",
    external=True,
    slow=True,
)
def price_project(event: ProjectNeedsPrices) -> None:
    """Nothing else changes a project that is being priced, so only the writing needs its lock."""
    project = Project.objects.get(pk=event.project_id)
    unpriced = project.rows.filter(status=_Row.UNPRICED)
    with translation.override(project.language), remembering():
        while project.status == Project.Status.PRICING:
            rows = list(unpriced[:_AT_A_TIME])
            for row in rows:
                work_out(row)
            with transaction.atomic():
                agreement = project.agreement
                lock(project)
                project.agreement = agreement
                if project.status == Project.Status.PRICING:
                    _store(project, rows)


def _store(project: Project, rows: list[ProjectRow]) -> None:
    for row in rows:
        unpriced = project.rows.filter(pk=row.pk, status=_Row.UNPRICED)
        unpriced.update(**{name: getattr(row, name) for name in _WORKED_OUT})
    if not rows:
        project.status = project.status_at_rest
        project.save()
