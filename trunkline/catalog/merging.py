"""Bringing bundled figures together with those that a price list holds. No database here."""

from collections.abc import Mapping
from decimal import Decimal

from trunkline.catalog.tariff import Address, Layout

Cells = Mapping[Address, Decimal]


def lacking(layout: Layout, held: Cells, offered: Cells) -> dict[Address, Decimal]:
    """The offered figures for the places where a list holds none.

    A new band would take a stretch from its neighbours, so a table with figures of its own does
    not get one.
    """
    own_bands = _tables_of_bands(layout, {a for a in held if offered.get(a, held[a]) != held[a]})
    rows = {address[:2] for address in held}
    return {
        address: value
        for address, value in offered.items()
        if address not in held and (address[0] not in own_bands or address[:2] in rows)
    }


def with_edits(layout: Layout, new: Cells, *, old: Cells, edited: Cells) -> dict[Address, Decimal]:
    """The new figures, except where `edited` departs from the old ones.

    Bands make sense only together, so an edited table of them is kept whole.
    """
    edits = {address for address, value in edited.items() if old.get(address) != value}
    own_bands = _tables_of_bands(layout, edits)
    merged = {address: value for address, value in new.items() if address[0] not in own_bands}
    return merged | {a: value for a, value in edited.items() if a in edits or a[0] in own_bands}


def _tables_of_bands(layout: Layout, addresses: set[Address]) -> set[str]:
    return {table for table, _row, _column in addresses if layout.grids[table].limits}
