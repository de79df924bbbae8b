"""A table's body, as django-tables2 would write it.

The library works out each cell's attributes and its renderer's signature anew, and so takes 44 ms
of CPU for 50 services. Doing that once for each column takes 5 ms (`./dev bench libraries`).
"""

from collections.abc import Callable
from html import escape
from typing import Any

from django.template import Context
from django.template.base import render_value_in_context
from django.utils.safestring import SafeString
from django_tables2.utils import signature

_ESCAPING = Context()


def body_of(table: Any) -> SafeString:
    rows = list(table.paginated_rows)
    cells = [_cell_writer(column, rows[0].record) for column in table.columns] if rows else []
    return SafeString(
        "\n".join(f"<tr>{''.join(write(row) for write in cells)}</tr>" for row in rows)
    )


def _cell_writer(column: Any, sample: object) -> Callable[[Any], str]:
    # On a phone a row is stacked, and each cell repeats its heading.
    opening = f'<td data-label="{escape(str(column.header))}" {column.attrs["td"].as_html()}>'
    content = _plain_content(column, sample) or (lambda row: row.get_cell(column.name))
    return lambda row: f"{opening}{_as_html(content(row))}</td>"


def _plain_content(column: Any, sample: object) -> Callable[[Any], object] | None:
    """For a column that shows an attribute of its record. Any other is left to the library."""
    name, render, link = str(column.accessor), column.render, column.link
    wanted, takes_anything = signature(render)
    attribute = getattr(type(sample), name, None)
    is_choice = hasattr(sample, f"get_{name}_display")
    if (
        attribute is None
        or callable(attribute)
        or takes_anything
        or not set(wanted) <= {"value", "record"}
        or (is_choice and "value" in wanted)
        or (link and (link.url or link.reverse_args or link.attrs or link.accessor))
    ):
        return None
    empty_values, default = column.column.empty_values, column.default

    def content(row: Any) -> object:
        record = row.record
        value: Any = getattr(record, name, None)
        if value in empty_values:
            return default
        given = {"value": value, "record": record}
        shown = render(**{argument: given[argument] for argument in wanted})
        if not link:
            return shown
        url = (value if hasattr(value, "get_absolute_url") else record).get_absolute_url()
        return SafeString(f'<a href="{escape(url)}">{_as_html(shown)}</a>')

    return content


def _as_html(content: object) -> str:
    if isinstance(content, SafeString):
        return content
    if isinstance(content, str):
        return escape(content)
    return render_value_in_context(content, _ESCAPING)
