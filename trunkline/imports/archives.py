"""All that is kept about one customer, as a zip file that is sent as it is made.

It follows the models' own links, so a new model is in it without being listed here.

The form to hand on has only what the customer's own account admin may see, and what hangs on that.
A model may name further fields that are `for_staff_only`, and the `rows_for_customers`.
"""

import json
import re
import zipfile
from collections.abc import Collection, Iterable, Iterator
from functools import cache, reduce
from operator import or_
from pathlib import PurePath
from typing import Any

from django.apps import apps
from django.conf import settings
from django.core.files.storage import default_storage
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models import Q, QuerySet
from django.http import StreamingHttpResponse
from django.utils.text import get_valid_filename, slugify

from trunkline.accounts.access import authorize
from trunkline.accounts.audit.recording import Kind, audit
from trunkline.accounts.custom_fields.queries import fields_on
from trunkline.accounts.models import Agreement, Customer, Scoped, User
from trunkline.accounts.roles import Permission, Role
from trunkline.activity.models import Printout
from trunkline.core.fields import PhraseField, TypedJSONField
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.encryption.fields import EncryptedTextField
from trunkline.spreadsheets.writing import csv_chunks, streamed_download

# A service's ramp may be a former owner's. The order that brought it has it too.
_WITHHELD = re.compile(r"password|secret|token|^html$|^xml$|^ramp$|^moved_in_with$")

Member = tuple[str, Iterable[bytes]]


def archive_download(
    *, actor: User, customer: Customer, to_hand_on: bool = False
) -> StreamingHttpResponse:
    authorize(actor, Permission.ADMINISTER, customer)
    sentence, name = (
        Phrase("Exported all of the customer's data."),
        f"{slugify(customer.name) or 'customer'}-{customer.pk}",
    )
    if to_hand_on:
        sentence, name = Phrase("Exported the customer's data, to hand on."), f"{name}-to-hand-on"
    audit(actor, Kind.RECORD, sentence, customer)
    reader = User(pk=0, role=Role.ACCOUNT_ADMIN, customer=customer) if to_hand_on else None
    return streamed_download(f"{name}.zip", _zipped(_members(customer, reader)), "application/zip")


@cache
def ownership() -> dict[Any, list[str]]:
    """For each model that holds customers' data, the lookups that lead to whose a row is.

    The nearest link decides: a service's past stays with the owner of the day, and a statement
    with the employee who pays it. A link to a user counts last, since it mostly names an author.
    """
    ours = [
        model
        for model in apps.get_models()
        if model._meta.app_config.name in settings.OWN_APPS
        and not hasattr(model, "instance_type")
        and model._meta.app_label != "core"
        and not _WITHHELD.search(model.__name__.lower())
    ]
    paths: dict[Any, list[str]] = {Customer: ["pk"]}

    def follow(to: Collection[Any], name: str = "") -> bool:
        found = {}
        for model in (each for each in ours if each not in paths):
            links = [
                f for f in model._meta.fields if f.related_model in to and name in ("", f.name)
            ]
            links = [f for f in links if f.name == getattr(model, "owned_through", f.name)]
            if links := [link for link in links if not link.null] or links:
                found[model] = [
                    f"{link.name}__{path}" for link in links for path in paths[link.related_model]
                ]
        paths.update(found)
        return bool(found)

    follow([Customer])
    follow(paths.keys() - {Customer, User, Agreement}, "account")
    follow([Agreement])
    while follow(paths.keys() - {User}):
        pass
    follow([User], "user")
    return paths


def _readable(model: Any, reader: User) -> QuerySet[Any]:
    if issubclass(model, Scoped):
        return model.visible_to(reader)
    links = {path.partition("__")[0] for path in ownership()[model]}
    related = {link: model._meta.get_field(link).related_model for link in links}
    hangs_on = (
        Q(**{f"{link}__in": _readable(to, reader).values("pk")}) for link, to in related.items()
    )
    rows = model._base_manager.filter(reduce(or_, hangs_on))
    return rows.filter(getattr(model, "rows_for_customers", Q()))


def _members(customer: Customer, reader: User | None) -> Iterator[Member]:
    for model, paths in sorted(ownership().items(), key=lambda entry: entry[0]._meta.label):
        theirs = reduce(or_, (Q(**{path: customer.pk}) for path in paths))
        rows = model._base_manager.filter(theirs).order_by("pk")
        if reader:
            rows = rows.filter(pk__in=_readable(model, reader).values("pk"))
        if not rows.exists():
            continue
        name = model._meta.label_lower
        yield f"tables/{name}.csv", csv_chunks(_cells(rows, bool(reader)))
        if hasattr(model, "history") and not reader:
            earlier = model.history.filter(id__in=rows.values("pk")).order_by("pk")
            yield f"history/{name}.csv", csv_chunks(_cells(earlier))
        yield from _files(rows)


def _cells(rows: QuerySet[Any], to_hand_on: bool = False) -> Iterator[list[object]]:
    hidden = getattr(rows.model, "for_staff_only", ()) if to_hand_on else ()
    fields = [
        field
        for field in rows.model._meta.fields
        if not (
            _WITHHELD.search(field.name)
            or isinstance(field, EncryptedTextField)
            or field.name in hidden
        )
    ]
    yield (names := [field.attname for field in fields])
    is_sifted = to_hand_on and "custom_fields" in names
    shown = [each.key for each in fields_on(rows.model, for_customer=True)] if is_sifted else []
    for row in rows.values(*names).iterator():
        if is_sifted:
            row["custom_fields"] = {k: v for k, v in row["custom_fields"].items() if k in shown}
        yield [_cell(field, row[field.attname]) for field in fields]


def _cell(field: Any, value: object) -> object:
    if value is None or isinstance(field, PhraseField) or not isinstance(field, models.JSONField):
        return value
    if isinstance(field, TypedJSONField):
        value = field.adapter.dump_python(value, mode="json")
    return json.dumps(value, cls=DjangoJSONEncoder, ensure_ascii=False)


def _files(rows: QuerySet[Any]) -> Iterator[Member]:
    fields = [
        field.name for field in rows.model._meta.fields if isinstance(field, models.FileField)
    ]
    for row in rows.iterator() if fields else ():
        folder = f"files/{row._meta.label_lower}/{row.pk}"
        for index, field in enumerate(fields):
            if stored := getattr(row, field).name:
                own = getattr(row, "filename", "") if index == 0 else ""
                name = own or f"{field}{PurePath(stored).suffix}"
                yield f"{folder}/{_safe(name)}", _chunks(stored)
        if isinstance(row, Printout):
            # Rendering every PDF that nobody has asked for yet could take hours.
            if not row.file:
                yield f"{folder}/{_safe(row.filename)}.html", [row.html.encode()]
            if row.xml:
                yield f"{folder}/{_safe(row.xml_filename)}", [row.xml.encode()]


def _safe(name: str) -> str:
    return get_valid_filename(f"_{name}").removeprefix("_").lstrip(".") or "file"


def _chunks(name: str) -> Iterator[bytes]:
    with default_storage.open(name) as file:
        yield from file.chunks()


class _Outlet(bytearray):
    """A file that cannot seek, so that a zip is written to it straight through."""

    def write(self, data: bytes) -> int:
        self.extend(data)
        return len(data)

    def flush(self) -> None:
        pass

    def drain(self) -> bytes:
        data = bytes(self)
        self.clear()
        return data

    def __bool__(self) -> bool:
        return True


def _zipped(members: Iterable[Member]) -> Iterator[bytes]:
    outlet: Any = _Outlet()
    with zipfile.ZipFile(outlet, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, chunks in members:
            with archive.open(name, "w", force_zip64=True) as member:
                for chunk in chunks:
                    member.write(chunk)
                    yield outlet.drain()
    yield outlet.drain()
