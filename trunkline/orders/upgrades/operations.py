"""Rewriting stored JSON before anything reads it, so that code knows only today's version."""

from collections.abc import Mapping
from copy import deepcopy

from django.db import connection, models, transaction

from trunkline.core.errors import Refusal
from trunkline.orders.models import (
    Order,
    OrderItem,
    Proposal,
    ReplacedVersion,
    ServiceVersion,
    StoredVersion,
)
from trunkline.orders.upgrades.steps import UPGRADES, Rewrite, Upgrade

FIRST_VERSION = 1
ROWS_AT_A_TIME = 500

# Each model and field that holds such JSON, with the path to its product's key.
_PLACES: tuple[tuple[type[models.Model], str, str], ...] = (
    (Order, "answers", "product_key"),
    (Order, "facts", "product_key"),
    (Proposal, "facts", "order__product_key"),
    (OrderItem, "specification", "product_key"),
    (ServiceVersion, "specification", "service__product_key"),
    (ReplacedVersion, "specification", "version__service__product_key"),
)


def outdated_offers() -> dict[str, int]:
    """The stored version of each offer that is behind its code. One that is ahead is refused."""
    has_table = StoredVersion._meta.db_table in connection.introspection.table_names()
    stored = dict(StoredVersion.objects.values_list("offer_key", "version")) if has_table else {}
    outdated = {}
    for key, upgrades in UPGRADES.items():
        version, latest = stored.get(key, FIRST_VERSION), FIRST_VERSION + len(upgrades)
        if version > latest:
            raise Refusal(
                f"The offer {key!r} has data of version {version}, and this program knows only "
                f"{latest}. Nothing was changed. Run the newer version of the offer."
            )
        if version < latest:
            outdated[key] = version
    return outdated


@transaction.atomic
def upgrade_offers(outdated: Mapping[str, int]) -> None:
    """All of it, or nothing."""
    for key, version in outdated.items():
        for upgrade in UPGRADES[key][version - FIRST_VERSION :]:
            _apply(key, upgrade)
        latest = FIRST_VERSION + len(UPGRADES[key])
        StoredVersion.objects.update_or_create(offer_key=key, defaults={"version": latest})


def _apply(offer_key: str, upgrade: Upgrade) -> None:
    for model, field, product in _PLACES:
        if rewrite := getattr(upgrade, field):
            rows = model._base_manager.filter(**{f"{product}__startswith": f"{offer_key}."})
            if upgrade.products:
                rows = rows.filter(**{f"{product}__in": upgrade.products})
            _rewrite_all(rows.only(field).order_by("pk"), field, rewrite)


def _rewrite_all(rows: models.QuerySet[models.Model], field: str, rewrite: Rewrite) -> None:
    last = 0
    while batch := list(rows.filter(pk__gt=last)[:ROWS_AT_A_TIME]):
        changed = [row for row in batch if _rewrite_one(row, field, rewrite)]
        rows.model._base_manager.bulk_update(changed, [field])
        last = batch[-1].pk


def _rewrite_one(row: models.Model, field: str, rewrite: Rewrite) -> bool:
    """Whether it has changed."""
    old, place = getattr(row, field), f"the {field} of {type(row).__name__} {row.pk}"
    try:
        new = rewrite(deepcopy(old))
    except Exception as error:
        raise Refusal(f"No offer's data was upgraded: {error!r} in {place}.") from error
    if not isinstance(new, dict):
        raise Refusal(f"No offer's data was upgraded: the step returned {new!r} for {place}.")
    setattr(row, field, new)
    return new != old
