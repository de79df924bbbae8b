from trunkline.billing.models.deposits import Deposit, DepositMovement
from trunkline.billing.models.ledger import Allocation, Document, Line
from trunkline.billing.models.owed import Account, Charge, Fee, Stream
from trunkline.billing.models.tax import TaxRule

__all__ = [
    "Account",
    "Allocation",
    "Charge",
    "Deposit",
    "DepositMovement",
    "Document",
    "Fee",
    "Line",
    "Stream",
    "TaxRule",
]
