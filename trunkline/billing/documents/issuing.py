"""The only place where documents come into being."""

from collections.abc import Callable

from trunkline.accounts.access import Actor, author
from trunkline.activity.events import publish
from trunkline.billing.charges.operations import BilledItem
from trunkline.billing.digests import digest_of
from trunkline.billing.drafting.drafts import DraftDocument, Drafter
from trunkline.billing.einvoices.formats import format_of
from trunkline.billing.events import DocumentIssued
from trunkline.billing.ledger.allocating import allocate
from trunkline.billing.models import Document, Line
from trunkline.billing.transmissions.filing import open_transmission
from trunkline.billing.transmissions.holding import withhold_if_never_accepted
from trunkline.billing.write_offs.operations import recover
from trunkline.billing.write_offs.queries import standing_write_offs
from trunkline.core import clock
from trunkline.core.figures import Figure
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.bulk import insert_records
from trunkline.infrastructure.numbering import next_without_gaps

ITEM_DETAILS = ("product_key", "site", "circuit_id", "cost_centre", "order_number")
# From higher packages: each fills in the `ITEM_DETAILS` of those lines whose items it knows.
LINE_DESCRIBERS: list[Callable[[Document, list[Line]], None]] = []


def issue(actor: Actor, draft: DraftDocument) -> Document:
    """Number and store a draft. The caller holds the account's lock."""
    document, item, provider = draft.document, draft.item, draft.document.agreement.provider
    series = f"{provider.code}-{Document.SERIES[document.kind]}"
    document.reference = next_without_gaps(series, document.issued_on.year)
    document.issued_at, document.issued_by = clock.now(), author(actor)
    document.digest = digest_of(document, draft.lines)
    document.save()
    for describe in LINE_DESCRIBERS:
        describe(document, draft.lines)
    for line in draft.lines:
        line.document = document
        # A credit belongs where its charge was, even if the service has moved since.
        for name in ITEM_DETAILS if line.corrects else ():
            setattr(line, name, getattr(line.corrects, name))
    insert_records(Line, draft.lines)
    item.document, item.reference = document, document.reference
    item.save()
    for planned in draft.allocations:
        allocate(actor, planned.credit, planned.debit, planned.amount, at_issue=planned.at_issue)
    # An earlier document of the same run may have replaced some of them.
    debits = [each.debit_id for each in draft.write_offs]
    recover(actor, item, standing_write_offs().filter(debit__in=debits))
    if (form := format_of(document)) and form.platform:
        open_transmission(document, form, draft.tax)
        if document.corrects:
            withhold_if_never_accepted(document.corrects)
    publish(DocumentIssued(document_id=document.pk))
    return document


def issue_penalty_statement(
    *, actor: Actor, item: BilledItem, description: Phrase, figure: Figure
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
