"""Drafting and publishing an own offer. Each takes a document's YAML, or its tree."""

from datetime import date

from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from trunkline.accounts.access import Actor, author, authorize
from trunkline.accounts.offers import OFFERS
from trunkline.accounts.roles import Permission
from trunkline.activity import events
from trunkline.catalog.events import PriceListPublished
from trunkline.catalog.models import PriceList
from trunkline.catalog.queries import published
from trunkline.core import clock
from trunkline.core.errors import Conflict, InvalidInput
from trunkline.core.plausible_days import days_ahead
from trunkline.core.schemas import require_within
from trunkline.infrastructure.locking import lock
from trunkline.offers.defined.checking.examples import example_faults
from trunkline.offers.defined.document.faults import FaultyDocument
from trunkline.offers.defined.document.fields import LONGEST_KEY, name_fault
from trunkline.offers.defined.document.offer import document_of
from trunkline.offers.defined.document.yaml_text import DocumentText, Tree, read_yaml, write_yaml
from trunkline.offers.defined.rules.definition import Definition
from trunkline.offers.defined.starters import starter_text
from trunkline.offers.defined.versions import queries
from trunkline.offers.defined.versions.catalogue import read_catalogue
from trunkline.offers.defined.versions.models import OfferDraft, OfferVersion


@transaction.atomic
def save_draft(*, actor: Actor, tree: Tree) -> OfferDraft:
    """Make this the draft of the offer whose key it has. It may be incomplete, or have mistakes."""
    authorize(actor, Permission.ADMINISTER)
    key, text = str(tree.get("key", "")), write_yaml(tree)
    if fault := name_fault(key, LONGEST_KEY):
        raise InvalidInput(f"{fault}.", field="key")
    if key in OFFERS.in_code():
        raise InvalidInput(_("An offer in code has this key. Choose another."), field="key")
    read_yaml(text)
    draft = OfferDraft.objects.select_for_update().filter(key=key).first() or OfferDraft(key=key)
    if draft.text != text:
        draft.text = text
        try:
            with transaction.atomic():
                draft.save_as(author(actor))
        except IntegrityError:
            raise Conflict(_("Someone else has just made a draft of this offer.")) from None
    return draft


@transaction.atomic
def discard_draft(*, actor: Actor, draft: OfferDraft) -> None:
    authorize(actor, Permission.ADMINISTER, draft)
    draft._history_user = author(actor)
    draft.delete()


@transaction.atomic
def publish_draft(*, actor: Actor, draft: OfferDraft, valid_from: date | None = None) -> PriceList:
    authorize(actor, Permission.ADMINISTER, draft)
    stored = OfferDraft.objects.select_for_update().filter(pk=draft.pk).first()
    if stored is None or stored.text != draft.text:
        raise Conflict(_("The draft has changed meanwhile. Look at it again."))
    price_list = publish_document(actor=actor, text=read_yaml(draft.text), valid_from=valid_from)
    # Its history tells this from a draft that was thrown away.
    stored._change_reason = "published"  # type: ignore[attr-defined]
    discard_draft(actor=actor, draft=stored)
    return price_list


@transaction.atomic
def import_document(*, actor: Actor, yaml: str, publish: bool = False) -> OfferDraft | PriceList:
    """Check it in full, and then publish it or make it the offer's draft."""
    text = read_yaml(yaml)
    if publish:
        return publish_document(actor=actor, text=text)
    authorize(actor, Permission.ADMINISTER)
    queries.review_here(text).approved()
    return save_draft(actor=actor, tree=text.tree)


@transaction.atomic
def add_starter(*, actor: Actor, key: str) -> PriceList:
    """Publish a starter as it is. One that is here already stays as the admins have left it."""
    authorize(actor, Permission.ADMINISTER)
    text = read_yaml(starter_text(key))
    return published(key).first() or publish_document(actor=actor, text=text)


@transaction.atomic
def publish_document(
    *, actor: Actor, text: DocumentText, valid_from: date | None = None
) -> PriceList:
    """Without `valid_from`, from the document's own first day. Doing it twice makes one version."""
    authorize(actor, Permission.ADMINISTER)
    definition = queries.review_here(text).approved()
    key, today = definition.document.key, clock.today(definition.region.zone)
    if first := published(key).last():
        lock(first)
    if valid_from and first and valid_from < today:
        message = _("Choose today or later: orders already placed keep their prices.")
        raise InvalidInput(message, field="valid_from")
    day = valid_from or queries.first_day_for(definition)
    if day > today:
        require_within(day, days_ahead(today), "valid_from")
    before = published(key).filter(valid_from__lte=max(day, today)).first()
    if before and _says_the_same(before, text.tree):
        return before
    stored = write_yaml(_dated(text.tree, day))
    # An example without a date is of the version's first day, so it must pass on that one.
    if faults := list(example_faults(Definition(document_of(read_yaml(stored).tree)), day)):
        raise FaultyDocument([*map(text.located, faults)])
    same_day = published(key).filter(valid_from=day).first()
    price_list = PriceList(
        offer_key=key,
        name=f"v{published(key).count() + 1}",
        status=PriceList.Status.PUBLISHED,
        valid_from=day,
        place_on_its_day=same_day.place_on_its_day + 1 if same_day else 0,
        copied_from=before,
    )
    price_list.save_as(author(actor))
    OfferVersion.objects.create(price_list=price_list, text=stored)
    read_catalogue()
    events.publish(PriceListPublished(price_list_id=price_list.pk))
    return price_list


def _dated(tree: Tree, day: date | None) -> Tree:
    return tree | {"valid_from": str(day)}


def _says_the_same(price_list: PriceList, tree: Tree) -> bool:
    held = read_yaml(OfferVersion.objects.get(price_list=price_list).text).tree
    return write_yaml(_dated(held, None)) == write_yaml(_dated(tree, None))
