from trunkline.activity.events import Event


class ClaimDateNear(Event, frozen=True):
    penalty_id: int


class ClaimDatePassed(Event, frozen=True):
    penalty_id: int


class ClaimDecided(Event, frozen=True):
    """A claim was approved or rejected."""

    penalty_id: int
