"""Filters and tags available in every template."""

import json
from collections.abc import Callable, Iterable
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cache, lru_cache, wraps
from typing import Any

from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from trunkline.core import clock, formatting
from trunkline.core.figures import PriceLine
from trunkline.core.money import total
from trunkline.core.retranslating import retranslated
from trunkline.core.schemas import Schema
from trunkline.infrastructure.pdf import ASSETS
from trunkline.web.addresses import address
from trunkline.web.answer_rows import rows_of

register = template.Library()

SOON_DAYS = 5
SOON = timedelta(hours=2)


def _dash_if_empty(format_value: Callable[..., str]) -> Callable[..., str]:
    @wraps(format_value)
    def formatted(value: object, *args: Any) -> str:
        return "—" if value is None or value == "" else format_value(value, *args)

    return formatted


for _name in ("money", "number", "day", "month", "moment", "moment_in_zone", "days", "duration"):
    register.filter(_name, _dash_if_empty(getattr(formatting, _name)))


register.filter(retranslated)


@register.filter
def times(amount: Decimal, sign: int) -> Decimal:
    # Adding zero turns the -0.00 that a sign change can leave back into 0.00.
    return amount * sign + 0


@register.filter
def rows(answers: Schema, names: str = "") -> list[tuple[StrOrPromise, object]]:
    return rows_of(answers, *names.split())


@register.filter
def country_name(code: str) -> str:
    return formatting.locale().territories[code]


@register.simple_tag
def action_url(subject: Any, name: str) -> str:
    return address(f"{subject.url_name}-{name}", subject.reference)


@register.simple_tag
@cache
def icon(name: str) -> SafeString:
    drawing = (ASSETS / "vendor/tabler-icons" / f"{name}.svg").read_text()
    return mark_safe(drawing.replace("<svg", '<svg aria-hidden="true"', 1))


@register.simple_tag
def status_badge(record: Any) -> SafeString:
    """For a record with a `status` and the `tones` (colours) of its statuses."""
    return _badge(record.tones.get(record.status, "secondary"), str(record.get_status_display()))


@register.simple_tag
def countdown(due: date, today: date) -> SafeString:
    left = (due - today).days
    if left < 0:
        return _badge("red", _("%(days)s late") % {"days": formatting.days(-left)})
    text = _("%(days)s left") % {"days": formatting.days(left)} if left else _("Due today")
    return _badge("orange" if left <= SOON_DAYS else "secondary", text)


@register.simple_tag
def time_left(due: datetime) -> SafeString:
    left = due - clock.now()
    if left < timedelta(0):
        return _badge("red", _("%(time)s late") % {"time": formatting.duration(-left)})
    text = _("%(time)s left") % {"time": formatting.duration(left)}
    return _badge("orange" if left <= SOON else "secondary", text)


@lru_cache(maxsize=1024)
def _badge(tone: str, text: str) -> SafeString:
    return format_html('<span class="badge tone-{}">{}</span>', tone, text)


@register.filter
def yearly_total(lines: Iterable[PriceLine]) -> Decimal | None:
    """None if no line is yearly."""
    yearly = [line.amount for line in lines if line.recurrence == "yearly"]
    return total(yearly) if yearly else None


@register.filter
def as_json(value: object) -> str:
    """For an attribute, in which the template escapes it."""
    return json.dumps(value)
