from django.db import models

# The records that many operations share. Whoever locks several kinds does so in this order, and
# several of one kind by their keys, so that no two wait for each other.
LOCK_ORDER = (
    "accounts.Agreement",
    "orders.Order",
    "orders.Service",
    "sla.Ticket",
    "billing.Account",
    "billing.Document",
)


def lock(record: models.Model) -> None:
    """Take the row's lock until the transaction ends, and read what others wrote before that.

    A record may name another as `locked_after`, whose lock is then always taken first.
    """
    if outer := getattr(record, "locked_after", None):
        lock(outer)
    rows = record._meta.model._base_manager.select_for_update(no_key=True)
    record.refresh_from_db(from_queryset=rows)
