from trunkline.activity.events import Event


class ClaimDateNear(Event, frozen=True):
    penalty_id: int


class ClaimDatePassed(Event, frozen=True):
    penalty_id: int
