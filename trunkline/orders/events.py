from trunkline.activity.events import Event


class OrderEvent(Event, frozen=True):
    order_id: int


class QuoteRanOut(OrderEvent, frozen=True):
    pass


class OrderPlaced(OrderEvent, frozen=True):
    pass


class OrderClosed(OrderEvent, frozen=True):
    """Delivered, cancelled or rejected."""


class ServiceChanged(Event, frozen=True):
    """It started, got a new version, or ended."""

    service_id: int
