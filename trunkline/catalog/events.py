from trunkline.activity.events import Event


class CalendarChanged(Event, frozen=True):
    offer_key: str


class PriceListPublished(Event, frozen=True):
    """A price list was published, to hold from now or from a later day."""

    price_list_id: int
