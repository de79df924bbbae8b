"""Who changed an offer's draft, and who published it."""

from datetime import datetime
from typing import NamedTuple

from django.utils.translation import gettext as _

from trunkline.accounts.models import User
from trunkline.catalog.models import PriceList
from trunkline.core import formatting
from trunkline.offers.defined.document.yaml_text import Tree, read_yaml
from trunkline.offers.defined.editor.comparison import OfferChange, offer_changes
from trunkline.offers.defined.versions.models import OfferDraft, OfferVersion

MOST_EVENTS = 30


class OfferEvent(NamedTuple):
    at: datetime
    author: User | None
    sentence: str
    changes: list[OfferChange]


def offer_history(key: str) -> list[OfferEvent]:
    """Newest first."""
    made = PriceList.history.filter(offer_key=key, history_type="+").select_related("history_user")
    published = list(made.order_by("history_id"))
    events = []
    for each in published:
        facts = {"version": each.name, "day": formatting.day(each.valid_from)}
        sentence = _("Published as %(version)s, from %(day)s.") % facts
        events.append(OfferEvent(each.history_date, each.history_user, sentence, []))
    saved = (
        OfferDraft.history.filter(key=key).select_related("history_user").order_by("-history_id")
    )
    before: Tree | None = None
    drafted = []
    for each in reversed(saved[:MOST_EVENTS]):
        at, author, tree = each.history_date, each.history_user, read_yaml(each.text).tree
        if each.history_type == "-":
            if not each.history_change_reason:
                drafted.append(OfferEvent(at, author, _("The draft is discarded."), []))
        elif each.history_type == "+":
            earlier = [version.id for version in published if version.history_date <= at]
            before = _latest_of(earlier)
            changes = offer_changes(before, tree) if before else []
            drafted.append(OfferEvent(at, author, _("A draft is begun."), changes))
        else:
            changes = offer_changes(before, tree) if before else []
            drafted.append(OfferEvent(at, author, _("The draft is changed."), changes))
        before = tree
    return sorted([*drafted, *events], key=lambda event: event.at)[::-1][:MOST_EVENTS]


def _latest_of(price_lists: list[int]) -> Tree | None:
    versions = OfferVersion.objects.filter(price_list__in=price_lists)
    latest = versions.order_by("price_list__valid_from", "price_list").last()
    return read_yaml(latest.text).tree if latest else None
