from datetime import date

from trunkline.activity.events import Event


class YearEnded(Event, frozen=True):
    service_id: int


class PartChanged(Event, frozen=True):
    """Another part of the same whole has changed from `since`."""

    service_id: int
    since: date
