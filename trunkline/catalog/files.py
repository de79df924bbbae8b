"""A price list as a spreadsheet, one figure to a row, and back."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from pathlib import PurePath

from django.db import transaction
from django.http import Http404
from django.http.response import HttpResponseBase
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Provider
from trunkline.accounts.offers import OFFERS
from trunkline.catalog import operations, queries
from trunkline.catalog.models import PriceList
from trunkline.catalog.operations import require_grids
from trunkline.catalog.review import review
from trunkline.catalog.tariff import LAYOUTS, Address, Tariff
from trunkline.core import clock
from trunkline.core.errors import InvalidInput
from trunkline.core.phrases import Message, Phrase
from trunkline.imports.importers import IMPORTS, Importer, Upload
from trunkline.imports.reports import ImportReport
from trunkline.infrastructure.locking import lock
from trunkline.spreadsheets.columns import FileColumn, FileTable, Record
from trunkline.spreadsheets.numbers import AmountCell, NumberCell
from trunkline.spreadsheets.writing import csv_download, xlsx_download

FORMATS = ("xlsx", "csv")
_PLACE = ("table", "row", "column")


def price_list_download(price_list: PriceList, file_format: str) -> HttpResponseBase:
    if file_format not in FORMATS:
        raise Http404
    name, rows = slugify(f"{price_list.offer_key} {price_list.name}"), _rows(price_list)
    if file_format == "csv":
        return csv_download(name, rows)
    return xlsx_download(name, {str(_("Price list")): rows})


def _rows(price_list: PriceList) -> Iterator[Sequence[object]]:
    tariff, layout = queries.tariff_of(price_list), price_list.layout
    owner = [price_list.provider.code] if price_list.provider else []
    yield "offer", *_PLACE, "value", "description", *["provider"] * len(owner)
    for grid in layout.grids.values():
        for address in grid.addresses():
            if tariff.has(*address):
                value = tariff.value(*address)
                yield price_list.offer_key, *address, value, layout.describe(address), *owner


class PriceListImporter(Importer):
    key = "price_list"
    title = _("Price list")
    intro = _(
        "Download a price list, change its figures, and send it back. It becomes a draft. A figure"
        " that the file leaves out stays as it is in force."
    )
    confirm_label = _("Make the draft")
    needs_provider = False
    columns = (
        FileColumn("offer", ("offerta", "offre", "oferta"), required=True, example="fibre"),
        FileColumn("table", ("tabella", "tableau", "tabela"), required=True, example="line"),
        FileColumn("row", ("riga", "ligne", "wiersz"), required=True, example="100"),
        FileColumn("column", ("colonna", "colonne", "kolumna"), required=True, example="36"),
        FileColumn(
            "value",
            ("price", "valore", "prezzo", "valeur", "prix", "wartość", "cena"),
            NumberCell(units=AmountCell.units),
            required=True,
            example="1257.00",
        ),
        FileColumn(
            "description", ("descrizione", "opis"), help=_("For people. It is not imported.")
        ),
        FileColumn(
            "provider",
            ("fornitore", "fournisseur", "dostawca"),
            help=_("For a provider's own list: its document prefix."),
        ),
    )

    def run(self, upload: Upload, table: FileTable) -> ImportReport:
        offer, provider = OFFERS[_offer_key(table)], _provider(table)
        today = clock.today(offer.region.zone)
        in_force = queries.price_list_on(offer.key, today, provider.pk if provider else None)
        if not upload.is_preview:
            lock(in_force)
        tariff, rows = queries.tariff_of(in_force), _rows_by_address(table, offer.key)
        cells = {**tariff.cells, **{address: row["value"] for address, row in rows.items()}}
        if same := _version_with(in_force, provider, cells):
            said = Phrase("These are the figures of “{name}”.", name=same.name)
            return ImportReport(unchanged=len(rows), totals=[said], url=same.get_absolute_url())
        report = _differences(tariff, rows)
        report.totals.append(Phrase("The draft starts from “{name}”.", name=in_force.name))
        findings = review(Tariff(tariff.layout, cells, tariff.region))
        report.warnings += [Phrase.of(Message(finding.message)) for finding in findings]
        if not upload.is_preview:
            report.url = _draft(upload, in_force, provider, rows).get_absolute_url()
        return report


def _offer_key(table: FileTable) -> str:
    """That of the first row, to which all others must keep."""
    named = [(row, row["offer"].lower().replace(" ", "_")) for row in table.records if row["offer"]]
    offer_key = next((key for _row, key in named if key in OFFERS), "")
    for row, key in named:
        if key not in OFFERS:
            choices = {"choices": ", ".join(OFFERS.keys())}
            table.fault(row, "offer", _("Write one of: %(choices)s.") % choices)
        elif key != offer_key:
            table.fault(row, "offer", _("A price list is for one offer only."))
    if not offer_key:
        table.check()
    require_grids(offer_key)
    return offer_key


def _provider(table: FileTable) -> Provider | None:
    """A row that names none goes with those that do."""
    named = [(row, row["provider"].upper()) for row in table.records if row["provider"]]
    provider = Provider.objects.filter(code=named[0][1]).first() if named else None
    for row, code in named:
        if provider is None:
            table.fault(row, "provider", _("No provider has this document prefix."))
        elif code != provider.code:
            table.fault(row, "provider", _("A price list is for one provider only."))
    return provider


def _typed_address(row: Record) -> tuple[str, ...] | None:
    """A spreadsheet may have taken a key such as 12 for a number."""
    parts = tuple((row[name] or "").lower().replace(",", ".").removesuffix(".0") for name in _PLACE)
    return parts if all(parts) else None


def _rows_by_address(table: FileTable, offer_key: str) -> dict[Address, Record]:
    layout = LAYOUTS[offer_key]
    known = {tuple(map(str.lower, address)): address for address in layout.addresses()}

    def todays_address(row: Record) -> tuple[str, ...] | None:
        """The file may be older than a renaming."""
        typed = _typed_address(row)
        if typed is None or typed in known:
            return typed
        return tuple(map(str.lower, layout.current((typed[0], typed[1], typed[2]))))

    def placed(row: Record) -> tuple[Address, Record]:
        typed = todays_address(row) or ()
        if typed not in known:
            depth = next(n for n in (1, 2, 3) if typed[:n] not in {each[:n] for each in known})
            raise InvalidInput(_("The price list has no such entry."), field=_PLACE[depth - 1])
        key, row_key, column = known[typed]
        if problem := operations.problem_with(layout.grids[key], row_key, column, row["value"]):
            raise InvalidInput(problem, field="value")
        return known[typed], row

    table.require_unique("row", todays_address)
    rows = dict(table.each(placed))
    table.check()
    return rows


def _version_with(
    in_force: PriceList, provider: Provider | None, cells: Mapping[Address, Decimal]
) -> PriceList | None:
    others = PriceList.objects.filter(offer_key=in_force.offer_key, provider=provider)
    versions = [in_force, *others]
    return next((each for each in versions if queries.tariff_of(each).cells == cells), None)


def _differences(tariff: Tariff, rows: Mapping[Address, Record]) -> ImportReport:
    report = ImportReport()
    for address, row in rows.items():
        if tariff.cells.get(address) == row["value"]:
            report.unchanged += 1
            continue
        what = Phrase(
            "{field}: {old} → {new}",
            field=tariff.layout.describe(address),
            old=tariff.value(*address) if tariff.has(*address) else "—",
            new=tariff.layout.grids[address[0]].column(address[2]).shown(row["value"]),
        )
        report.change(row, what)
    return report


@transaction.atomic
def _draft(
    upload: Upload, source: PriceList, provider: Provider | None, rows: Mapping[Address, Record]
) -> PriceList:
    name = PurePath(upload.filename).stem[:100] or source.name
    draft = operations.copy_to_draft(
        actor=upload.actor, price_list=source, name=name, provider=provider
    )
    tables = defaultdict[str, dict[str, dict[str, Decimal]]](lambda: defaultdict(dict))
    for (key, row_key, column), row in rows.items():
        tables[key][row_key][column] = row["value"]
    for key, figures in tables.items():
        grid = draft.layout.grids[key]
        operations.set_figures(actor=upload.actor, price_list=draft, grid=grid, figures=figures)
    return draft


IMPORTS.register(PriceListImporter.key, PriceListImporter())
