"""Making a project, mending it and keeping its prices."""

from collections.abc import Sequence
from contextlib import suppress

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _
from pydantic_core import to_jsonable_python

from trunkline.accounts.access import authorize
from trunkline.accounts.models import Agreement, User
from trunkline.accounts.roles import Permission
from trunkline.accounts.sites.models import SITE_PARTS, CustomerSite
from trunkline.activity import timeline
from trunkline.activity.events import publish
from trunkline.core.errors import InvalidFields, InvalidInput, NotOffered, WrongState
from trunkline.core.periods import DAY
from trunkline.core.phrases import Phrase
from trunkline.imports.records import save_all
from trunkline.infrastructure.locking import lock
from trunkline.infrastructure.numbering import next_reference
from trunkline.orders.ordering.places import blank_form, takes_site_lists
from trunkline.orders.plans import Json
from trunkline.orders.products.registry import Orderable
from trunkline.orders.projects import transitions
from trunkline.orders.projects.models import OWN_TERM, Project, ProjectRow
from trunkline.orders.projects.pricing import (
    MOST_TERMS,
    ProjectNeedsPrices,
    terms_on_offer,
    work_out,
)
from trunkline.orders.projects.reading import require_room


@transaction.atomic
def start_project(
    *,
    actor: User,
    agreement: Agreement,
    product: Orderable,
    rows: Sequence[ProjectRow],
    name: str = "",
    answers: Json | None = None,
    terms: Sequence[int] = (),
    unknown_columns: Sequence[str] = (),
) -> Project:
    """`rows` are unsaved. They are priced by a job. `answers` are by dotted path."""
    authorize(actor, Permission.ORDER, agreement)
    is_its_own = product.key.partition(".")[0] == agreement.offer_key
    if not (is_its_own and agreement.is_in_force and takes_site_lists(product)):
        raise NotOffered(_("No list of sites can be priced for this product."), field="product")
    require_room(len(rows), "sites")
    project = Project.objects.create(
        agreement=agreement,
        reference=next_reference("PRJ", agreement.today.year),
        name=name or f"{product.name} ({len(rows)})"[:100],
        product_key=product.key,
        answers=known_answers(product, answers or {}),
        terms=_checked_terms(product, terms),
        language=translation.get_language() or "en",
        ordered_by=actor,
        is_shared=actor.customer_id is None,
    )
    for number, row in enumerate(rows, 1):
        row.project, row.number = project, number
    ProjectRow.objects.bulk_create(rows, batch_size=200)
    timeline.record(project, actor, Phrase("Sites listed: {count}.", count=len(rows)))
    if unknown_columns:
        names = [each[:40] for each in unknown_columns[:20]]
        timeline.record(project, actor, Phrase("These columns are not read: {names}.", names=names))
    publish(ProjectNeedsPrices(project_id=project.pk))
    return project


def known_answers(product: Orderable, answers: Json, prefix: str = "answers.") -> Json:
    """As JSON. A misspelt path is refused, since it would leave a site priced without it."""
    if unknown := answers.keys() - blank_form(product).fields.keys():
        raise InvalidFields({prefix + path: _("There is no such field.") for path in unknown})
    plain_values = to_jsonable_python(answers)
    for path, value in plain_values.items():
        is_unfit = isinstance(value, str) and not value.replace(" ", "").isprintable()
        if is_unfit or not isinstance(value, str | int | None):
            raise InvalidInput(_("Give a text."), field=prefix + path)
    return plain_values


def _checked_terms(product: Orderable, terms: Sequence[int]) -> list[int]:
    if set(terms) - set(terms_on_offer(product)):
        raise NotOffered(_("The offer has no such term for this."), field="terms")
    if len(set(terms)) > MOST_TERMS:
        message = _("The greatest number of entries is %(max_length)s.")
        raise InvalidInput(message % {"max_length": MOST_TERMS}, field="terms")
    return sorted(set(terms)) or [OWN_TERM]


@transaction.atomic
def change_all(*, actor: User, project: Project, answers: Json, terms: Sequence[int]) -> None:
    """A kept price stays if only details change, as a single quote's does."""
    transitions.CHANGE.begin(actor, project)
    project.answers = known_answers(project.product, answers)
    project.terms = _checked_terms(project.product, terms)
    _price_anew(project)
    timeline.record(project, actor, Phrase("The answers for all sites were changed."))


@transaction.atomic
def mend_row(*, actor: User, row: ProjectRow, answers: Json, **notes: str) -> None:
    """`answers` replace the row's own. `notes` are its name, its reference and its contact."""
    project = row.project
    transitions.CHANGE.begin(actor, project)
    row.refresh_from_db()
    row.project = project
    if not row.is_free:
        raise WrongState(
            _("%(order)s was placed already, so these changes were not applied.")
            % {"order": row.order}
        )
    row.answers = known_answers(project.product, answers)
    # A cell that could not be read is mended by an answer in its place, even an empty one.
    row.unread = {p: text for p, text in row.unread.items() if p and p not in (*answers, *notes)}
    for name, text in notes.items():
        setattr(row, name, text)
    work_out(row)
    row.save()
    sentence = Phrase("Row {number} was changed: {site}.", number=row.number, site=str(row))
    timeline.record(project, actor, sentence)


@transaction.atomic
def keep(*, actor: User, project: Project) -> None:
    """At today's prices, which a draft of some weeks ago may no longer show."""
    transitions.KEEP.begin(actor, project)
    agreement = project.agreement
    project.rows.filter(ProjectRow.IS_FREE).update(bases={})
    project.valid_until, project.is_shared = agreement.today + agreement.quote_days * DAY, True
    _price_anew(project)
    sentence = Phrase("Kept as a quote. Its prices hold until {day}.", day=project.valid_until)
    timeline.record(project, actor, sentence)


@transaction.atomic
def price_again(*, actor: User, project: Project) -> None:
    """Prices that are held stay. A site that had none may have one by now."""
    transitions.PRICE_AGAIN.begin(actor, project)
    project.rows.filter(ProjectRow.IS_FREE).exclude(status__in=ProjectRow.PRICED).update(bases={})
    _price_anew(project)
    timeline.record(project, actor, Phrase("Priced again."))


def _price_anew(project: Project) -> None:
    project.rows.filter(ProjectRow.IS_FREE).update(status=ProjectRow.Status.UNPRICED)
    project.status, project.language = Project.Status.PRICING, translation.get_language() or "en"
    project.save()
    publish(ProjectNeedsPrices(project_id=project.pk))


@transaction.atomic
def discard(*, actor: User, project: Project) -> None:
    transitions.DISCARD.begin(actor, project)
    project.save()
    timeline.record(project, actor, Phrase("Discarded."))


@transaction.atomic
def save_sites(*, actor: User, project: Project) -> None:
    """Add those with a whole address to the customer's sites, unless their name is there."""
    transitions.SAVE_SITES.begin(actor, project)
    lock(project.customer)
    taken = {name.casefold() for name in project.customer.sites.values_list("name", flat=True)}
    sites = []
    for row in project.rows.defer("bases", "prices"):
        parts = {"contact": row.site_contact[:100]} | row.parts
        site = CustomerSite(customer=project.customer, name=str(row)[:100], **parts)
        if site.name.casefold() not in taken:
            with suppress(ValidationError):
                site.clean_fields(["customer"])
                taken.add(site.name.casefold())
                sites.append(site)
    save_all(actor, sites, SITE_PARTS)
    timeline.record(project, actor, Phrase("Sites saved: {count}.", count=len(sites)))
