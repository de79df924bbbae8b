from django.db import models


def lock(record: models.Model) -> None:
    """Take the row's lock until the transaction ends, and read what others wrote before that."""
    rows = type(record)._base_manager.select_for_update(no_key=True)
    record.refresh_from_db(from_queryset=rows)
