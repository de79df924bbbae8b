"""Spans of time as rules take them: {"from": ..., "to": ...}, local unless they have an offset."""

from collections.abc import Sequence
from datetime import datetime
from typing import Annotated

from django.utils.translation import gettext_lazy as _
from pydantic import Field

from trunkline.core.calendars import Region
from trunkline.core.errors import InvalidInput
from trunkline.core.intervals import Interval
from trunkline.core.schemas import Label, Moment, Schema


class TimeSpan(Schema):
    start: Annotated[Moment, Field(alias="from"), Label(_("From"))]
    end: Annotated[Moment, Field(alias="to"), Label(_("To"))]


def interval_between(start: datetime, end: datetime, region: Region, end_field: str) -> Interval:
    interval = Interval(region.local(start), region.local(end))
    if interval.end < interval.start:
        raise InvalidInput(_("This comes before its start."), field=end_field)
    return interval


def intervals_of(spans: Sequence[TimeSpan], region: Region, field: str) -> list[Interval]:
    return [
        interval_between(span.start, span.end, region, f"{field}.{index}.to")
        for index, span in enumerate(spans)
    ]
