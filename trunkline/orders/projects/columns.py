"""The columns of a list of sites: the product's own, and those that any site has."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from django import forms

from trunkline.accounts.models import Agreement
from trunkline.imports.answers import Answers
from trunkline.imports.importers import IMPORTS
from trunkline.orders.moving_in.columns import CUSTOMER_REFERENCE_HEADERS
from trunkline.orders.ordering.importers import BulkOrders
from trunkline.orders.ordering.places import blank_form, site_paths
from trunkline.orders.plans import Json
from trunkline.orders.products.registry import Orderable
from trunkline.spreadsheets.cells import FLAG, TEXT, CellReader, ChoiceCell
from trunkline.spreadsheets.columns import FileColumn
from trunkline.spreadsheets.dates import DATE
from trunkline.spreadsheets.numbers import WHOLE, NumberCell
from trunkline.spreadsheets.tables import plain

NAME, REFERENCE = "site_name", "customer_reference"
_HEADERS = {
    NAME: (
        "name",
        "site",
        "location",
        "nome",
        "sede",
        "nom",
        "nom du site",
        "nazwa",
        "lokalizacja",
    ),
    REFERENCE: (*CUSTOMER_REFERENCE_HEADERS, "reference", "po", "po number"),
    "street": ("address", "street", "indirizzo", "via", "adresse", "rue", "adres", "ulica"),
    "postcode": ("postcode", "postal code", "zip", "cap", "code postal", "cp", "kod pocztowy"),
    "city": ("city", "town", "città", "comune", "ville", "commune", "miasto", "miejscowość"),
    "contact": ("contact", "referente", "kontakt"),
    "phone": ("phone", "telefono", "téléphone", "telefon"),
    "email": ("email", "courriel"),
}


class SiteColumns:
    """`common` says which column holds a site's name, its reference and each of its parts."""

    def __init__(self, product: Orderable) -> None:
        importer = IMPORTS.get(product.from_file.args[0]) if product.from_file else None
        self.importer = importer if isinstance(importer, BulkOrders) else None
        own = self.importer.answers if self.importer else Answers([])
        self.paths = dict(own.paths)
        columns = {each.name: replace(each, required=False) for each in own.columns}
        for path, field in blank_form(product).fields.items():
            if path not in self.paths.values() and plain(path) not in map(plain, columns):
                self.paths[path] = path
                columns[path] = FileColumn(path, reader=_reader_for(field), help=field.label or "")
        names = {path: name for name, path in self.paths.items()}
        taken = {plain(text) for each in columns.values() for text in (each.name, *each.headers)}
        place, self.common = site_paths(product), {}
        for part, headers in _HEADERS.items():
            free = [each for each in (part, *headers) if plain(each) not in taken]
            if name := names.get(place.get(part, "")):
                columns[name] = replace(columns[name], headers=[*columns[name].headers, *free])
            elif free:
                name = free[0]
                columns[name] = FileColumn(name, free[1:])
            if name:
                self.common[part] = name
        self.columns = sorted(columns.values(), key=self._rank)

    def resolver(self, agreement: Agreement) -> Callable[[Json], Json]:
        return self.importer.resolver(agreement) if self.importer else dict

    def _rank(self, column: FileColumn) -> int:
        return [*self.common.values(), column.name].index(column.name)


def _reader_for(field: forms.Field) -> CellReader:
    if isinstance(field, forms.ChoiceField):
        entries: Any = field.choices
        return ChoiceCell({value: (value, label) for value, label in entries if value != ""})
    readers: dict[type, CellReader] = {
        forms.BooleanField: FLAG,
        forms.IntegerField: WHOLE,
        forms.DecimalField: NumberCell(places=6),
        forms.DateField: DATE,
    }
    return readers.get(type(field), TEXT)
