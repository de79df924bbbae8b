"""The figures of an own offer's tables for which a price can be agreed, and putting those in."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from trunkline.catalog.agreed_terms import Address, AgreedTerms
from trunkline.offers.defined.formulas.tables import PriceTable, TableRow, read_cell
from trunkline.offers.defined.formulas.values import Written
from trunkline.offers.defined.rules.configuration import ConfiguredProduct
from trunkline.offers.defined.rules.definition import Definition

_NAME = re.compile(r"[a-z]\w*(?:\.\w+)?")


def price_cells(definition: Definition) -> Iterator[tuple[Address, Decimal]]:
    """The plain numbers in the columns that lines and fees for changes read."""
    read = {name for each in _price_formulas(definition) for name in _NAME.findall(each.lower())}
    for key, table in definition.tables.items():
        for position, column in enumerate(table.columns, len(table.keys)):
            if not table.lists_addresses and (key in read or f"{key}.{column}" in read):
                for entry in table.entries:
                    if isinstance(value := read_cell(entry.cells[position]), Written):
                        yield (key, _row_of(table, entry), column), value.decimal


def with_cells(configuration: ConfiguredProduct, terms: Sequence[AgreedTerms]) -> ConfiguredProduct:
    if not terms:
        return configuration
    tables = dict(configuration.tables)
    for key in {each.cell[0] for each in terms if each.cell} & tables.keys():
        by_row: dict[str, list[AgreedTerms]] = {}
        for each in terms:
            if each.cell and each.cell[0] == key:
                by_row.setdefault(each.cell[1], []).append(each)
        table = tables[key]
        entries = [_agreed(table, e, by_row.get(_row_of(table, e), ())) for e in table.entries]
        tables[key] = replace(table, entries=entries)
    return replace(configuration, tables=tables)


def _price_formulas(definition: Definition) -> Iterator[str]:
    for product in definition.document.products.values():
        metered = (line for meter in product.meters.values() for line in meter.lines.values())
        yield from (line.amount for line in (*product.lines.values(), *metered))
        yield from (value.formula for value in product.values.values())
        yield from (change.fee for change in product.changes)


def _row_of(table: PriceTable, entry: TableRow) -> str:
    """By its keys, which outlast a version that adds rows."""
    return ", ".join(entry.cells[: len(table.keys)])


def _agreed(table: PriceTable, entry: TableRow, terms: Sequence[AgreedTerms]) -> TableRow:
    cells = list(entry.cells)
    for each in terms:
        if each.cell and each.cell[2] in table.columns:
            position = len(table.keys) + table.columns.index(each.cell[2])
            if isinstance(value := read_cell(cells[position]), Written):
                cells[position] = f"{each.in_place_of(value.decimal):f}"
    return TableRow(entry.number, cells) if terms else entry
