"""Finds a file's layout by its headers."""

from collections.abc import Mapping, Sequence

from django.utils.translation import gettext as _

from trunkline.spreadsheets.tables import places_in, plain, signature_of, table_start
from trunkline.usage.formats import RecordFormat
from trunkline.usage.staging.layouts import FileLayout, UnclearLayout


def find_layout(
    rows: Sequence[Sequence[str]], kind: RecordFormat, saved: Mapping[str, FileLayout]
) -> tuple[FileLayout, int]:
    """The layout of a file that begins with these rows, and how many of them are no data."""
    first = table_start(rows)
    if layout := saved.get(signature_of(rows[first])):
        return layout, first + layout.has_header
    headers = {name: known.headers for name, known in kind.inputs.items()}
    missing = kind.missing(())
    for index, row in enumerate(rows):
        if places := kind.without_header(row):
            return FileLayout(places=places, has_header=False), index
        found = places_in(row, headers)
        missing = min(missing, kind.missing(found), key=len)
        if not missing:
            return FileLayout(places=_one_each(found, row, kind)), index + 1
    message = _("No header row names these columns: %(columns)s.")
    raise UnclearLayout(message % {"columns": ", ".join(missing)})


def _one_each(
    found: dict[str, list[int]], row: Sequence[str], kind: RecordFormat
) -> dict[str, int]:
    """Of two columns for one input, that whose header is listed first: billsec before duration."""
    places = {}
    for name, candidates in found.items():
        ranking = [plain(header) for header in (name, *kind.inputs[name].headers)]
        ranks = sorted((ranking.index(plain(row[place])), place) for place in candidates)
        if len(ranks) > 1 and ranks[0][0] == ranks[1][0]:
            raise UnclearLayout(_("Two columns stand for “%(column)s”.") % {"column": name})
        places[name] = ranks[0][1]
    return places
