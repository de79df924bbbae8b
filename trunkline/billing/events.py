from trunkline.activity.events import Event


class DocumentIssued(Event, frozen=True):
    document_id: int


class DepositReviewCame(Event, frozen=True):
    agreement_id: int
