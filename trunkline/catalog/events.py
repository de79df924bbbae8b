from trunkline.activity.events import Event


class CalendarChanged(Event, frozen=True):
    offer_key: str
