from dataclasses import replace
from datetime import date

from django.utils.translation import gettext as _

from trunkline.accounts.models import Agreement
from trunkline.accounts.offers import OFFERS
from trunkline.core import clock
from trunkline.core.errors import InvalidInput
from trunkline.offers.defined.checking.review import DocumentReview, review_document
from trunkline.offers.defined.document.faults import DocumentFault
from trunkline.offers.defined.document.yaml_text import DocumentText
from trunkline.offers.defined.rules.definition import Definition
from trunkline.offers.defined.versions.catalogue import PublishedVersion, read_catalogue
from trunkline.offers.defined.versions.compatibility import breaks_with
from trunkline.offers.defined.versions.models import OfferDraft, OfferVersion


def versions_of(key: str) -> list[PublishedVersion]:
    """In the order in which they take over. Empty if the offer has only a draft."""
    return read_catalogue().by_offer.get(key, [])


def text_of(version: PublishedVersion) -> str:
    return OfferVersion.objects.get(price_list=version.price_list_id).text


def exported(key: str, *, as_draft: bool = False) -> str:
    """The latest published version. The draft if that is asked for, or is all there is."""
    versions, draft = versions_of(key), OfferDraft.objects.filter(key=key).first()
    if draft and (as_draft or not versions):
        return draft.text
    if versions and not as_draft:
        return text_of(versions[-1])
    raise InvalidInput(
        _("There is no such offer or draft of your own: %(key)s.") % {"key": key[:40]}
    )


def review_here(text: DocumentText, *, is_quick: bool = False) -> DocumentReview:
    """The document's own faults, and what it would break in this installation."""
    review = review_document(text, clock.now().date(), is_quick=is_quick)
    if review.definition is None:
        return review
    key = review.definition.document.key
    faults = [
        f for each in versions_of(key) for f in breaks_with(each.definition, review.definition)
    ]
    if key in OFFERS.in_code():
        faults.append(DocumentFault(("key",), _("An offer in code has this key. Choose another.")))
    return replace(review, faults=[*map(text.located, dict.fromkeys(faults)), *review.faults])


def first_day_for(definition: Definition) -> date:
    """The document's own first day, unless that lies in a past that is settled already."""
    document, today = definition.document, clock.today(definition.region.zone)
    wanted, versions = document.valid_from or today, versions_of(document.key)
    if not versions or wanted >= today:
        return wanted
    is_unused = not Agreement.objects.filter(offer_key=document.key).exists()
    return wanted if is_unused and wanted > versions[-1].valid_from else today
