from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.db import connection
from django.db.models import F, Model, Q, QuerySet, TextField, Value
from django.db.models.functions import Cast, Concat

from trunkline.core import clock
from trunkline.infrastructure.changes.watching import naming
from trunkline.infrastructure.models import Change


def changed_since(rows: QuerySet[Any], moment: datetime) -> QuerySet[Any]:
    prefix, key = naming(rows.model)
    name = Concat(Value(prefix), Cast(key, TextField()), output_field=TextField())
    changes = Change.objects.filter(Q(at=None) | Q(at__gte=moment))
    named = rows.alias(change_name=name if prefix else F(key))
    return named.filter(change_name__in=changes.values("record"))


def last_changes(records: Sequence[Model]) -> dict[Model, datetime]:
    now, by_name = clock.now(), {_name(record): record for record in records}
    changes = Change.objects.filter(record__in=by_name).order_by(F("at").asc(nulls_last=True))
    latest = dict(changes.values_list("record", "at"))
    return {record: latest.get(name) or now for name, record in by_name.items()}


def _name(record: Any) -> str:
    prefix, key = naming(type(record))
    if key == "pk":
        return f"{prefix}{record._meta.pk.get_db_prep_value(record.pk, connection)}"
    return getattr(record, key)
