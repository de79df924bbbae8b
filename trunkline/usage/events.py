from datetime import date

from trunkline.activity.events import Event


class ImportEvent(Event, frozen=True):
    import_id: int


class FileReceived(ImportEvent, frozen=True):
    pass


class UsageChanged(Event, frozen=True):
    """Records of these months, each named by its first day, came or went."""

    agreement_id: int
    months: list[date]
