from trunkline.activity.events import Event


class CalendarChanged(Event, frozen=True):
    offer_key: str


class PriceListPublished(Event, frozen=True):
    price_list_id: int
