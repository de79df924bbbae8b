"""The only place where documents come into being."""

from trunkline.accounts.access import Actor, author
from trunkline.activity.events import publish
from trunkline.billing.drafts import Draft, Drafter
from trunkline.billing.events import DocumentIssued
from trunkline.billing.models import Allocation, Document, Line
from trunkline.billing.operations.posting import Item
from trunkline.core import clock
from trunkline.core.figures import Figure
from trunkline.core.numbering import next_reference
from trunkline.core.phrases import Phrase


def issue(actor: Actor, draft: Draft) -> Document:
    """Number and store a draft. The caller holds the account's lock."""
    document = draft.document
    series = f"{document.agreement.provider.code}-{Document.SERIES[document.kind]}"
    document.reference = next_reference(series, document.issued_on.year)
    document.issued_by = author(actor)
    document.save()
    for position, line in enumerate(draft.lines):
        line.document, line.position = document, position
    for allocation in draft.allocations:
        allocation.debit = document
    Line.objects.bulk_create(draft.lines)
    Allocation.objects.bulk_create(draft.allocations)
    publish(DocumentIssued(document_id=document.pk))
    return document


def issue_penalty_statement(
    *, actor: Actor, item: Item, description: Phrase, figure: Figure
) -> Document:
    """Credit the figure, outside VAT. A negative one takes back part of an earlier credit."""
    today = clock.today(item.agreement.provider.zone)
    line = Line(
        **item.described(description, figure.steps),
        first_day=today,
        last_day=today,
        amount=-figure.amount,
    )
    return issue(actor, Drafter(item.locked_account(), today).penalty_statement([line]))
