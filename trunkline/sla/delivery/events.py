from trunkline.orders.ordering.events import OrderEvent


class DeliveryDateNear(OrderEvent, frozen=True):
    pass


class DeliveryLate(OrderEvent, frozen=True):
    """An order is past its due date. Set for each day of a delay, as the penalty grows."""


class WaitedTooLong(OrderEvent, frozen=True):
    pass


class DelayRecorded(OrderEvent, frozen=True):
    """A delay began or ended."""
