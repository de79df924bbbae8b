from trunkline.activity.events import Event


class YearEnded(Event, frozen=True):
    service_id: int
