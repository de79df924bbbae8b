from trunkline.activity.events import Event


class OrderEvent(Event, frozen=True):
    order_id: int


class QuoteRanOut(OrderEvent, frozen=True):
    pass


class OrderPlaced(OrderEvent, frozen=True):
    """A customer has placed an order."""


class TimeToQueryEnded(OrderEvent, frozen=True):
    pass


class ProposalDecided(OrderEvent, frozen=True):
    proposal_id: int


class EffectiveDayCame(OrderEvent, frozen=True):
    pass


class BillingDateCame(OrderEvent, frozen=True):
    pass


class OrderAccepted(OrderEvent, frozen=True):
    """The provider has accepted an order."""


class DueDateMoved(OrderEvent, frozen=True):
    pass


class ReadinessChanged(OrderEvent, frozen=True):
    """The provider announced the delivery, or the customer contested it."""


class TimeToContestEnded(OrderEvent, frozen=True):
    pass


class OrderClosed(OrderEvent, frozen=True):
    """An order was delivered, cancelled, rejected or voided."""


class OrderCorrected(OrderEvent, frozen=True):
    """One of its dates was corrected, or it is open again."""
