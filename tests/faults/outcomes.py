"""What two sites that did the same work must have in common.

Which row got which id, reference or time of day depends on which worker was first. So a table is
compared by its rows' amounts, days and statuses, and by the references that it gave out.
"""

from collections import Counter, defaultdict

from django.apps import apps

from trunkline.accounts.models import Agreement, Customer
from trunkline.billing.models import Document
from trunkline.core.fields import ExactField

# Who signed in or pressed a button, the notes from which `updated_at` is worked out, and the
# ranges from which numbers were taken.
_NOT_RESULTS = ("sessions.Session", "accounts.AuditEntry", "core.Change", "core.Counter")
_KNOWN_BY = {Customer: "name", Agreement: "reference"}
_ALSO_COMPARED = ("status", "kind", "subscriber", "records", "duplicates", "rejected")


def outcome_in(database):
    tables = {
        model: _rows(database, model)
        for model in apps.get_models(include_auto_created=True)
        if model._meta.label not in _NOT_RESULTS
    }
    # An invoice shares its reference with its item in the ledger.
    records = defaultdict(tuple)
    for model in filter(_gives_references, tables):
        for reference, row in tables[model]:
            records[reference] += (row,)
    outcome = {}
    for model, rows in tables.items():
        if _gives_references(model):
            found = [row for _, row in rows] + [_given(model, each) for each, _ in rows]
        else:
            # A notification counts by the invoice that it names, whatever number that got.
            found = [(row, records.get(reference, reference)) for reference, row in rows]
        outcome[model._meta.label] = Counter(found)
    return outcome


def _given(model, reference):
    """Only documents are numbered without gaps. Others may have a number from a side range."""
    return reference if model is Document else reference and reference.rpartition("-")[0]


def _gives_references(model):
    return any(field.name == "reference" and field.unique for field in model._meta.local_fields)


def _rows(database, model):
    """Pairs of a row's reference, if it has one, and what else is compared of it."""
    fields = model._meta.local_fields
    reference = "reference" if any(field.name == "reference" for field in fields) else "NULL"
    columns = ", ".join([reference, *filter(None, map(_compared, fields))])
    rows = database.execute(f"SELECT {columns} FROM {model._meta.db_table} t")
    return [(row[0], row[1:]) for row in rows]


def _compared(field):
    """SQL for what is compared of this column of `t`, if anything."""
    column, target = f't."{field.column}"', field.related_model
    if target in _KNOWN_BY:
        return f"(SELECT {_KNOWN_BY[target]} FROM {target._meta.db_table} WHERE id = {column})"
    is_figure = isinstance(field, ExactField) or field.get_internal_type() == "DateField"
    return column if is_figure or field.name in _ALSO_COMPARED else None
