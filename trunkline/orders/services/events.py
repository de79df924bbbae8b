from datetime import date

from trunkline.activity.events import Event


class ServiceChanged(Event, frozen=True):
    """A service started, got a new version, or ended. Days before `since` are as they were."""

    service_id: int
    since: date | None = None


class ServicesMovedIn(Event, frozen=True):
    """Services were imported from a former system.

    In place of a `ServiceChanged` for each. Their past is not ours to settle.
    """

    service_ids: list[int]


class ServicesCorrected(Event, frozen=True):
    """A correction has changed what an agreement's services were, from a day on."""

    agreement_id: int
    since: date
