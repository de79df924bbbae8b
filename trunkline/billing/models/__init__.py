from trunkline.billing.models.adjustments import Adjustment
from trunkline.billing.models.bank import BankEntry
from trunkline.billing.models.deposits import Deposit, DepositMovement
from trunkline.billing.models.disputes import Dispute
from trunkline.billing.models.documents import Document, Line
from trunkline.billing.models.ledger import Allocation, OpenItem, Payment
from trunkline.billing.models.owed import Account, Charge, Fee, Stream
from trunkline.billing.models.runs import BillingRun, BillingSchedule, RunStep
from trunkline.billing.models.tax import TaxRule
from trunkline.billing.models.transmissions import Batch, Transmission
from trunkline.billing.models.verifications import Verification

__all__ = [
    "Account",
    "Adjustment",
    "Allocation",
    "BankEntry",
    "Batch",
    "BillingRun",
    "BillingSchedule",
    "Charge",
    "Deposit",
    "DepositMovement",
    "Dispute",
    "Document",
    "Fee",
    "Line",
    "OpenItem",
    "Payment",
    "RunStep",
    "Stream",
    "TaxRule",
    "Transmission",
    "Verification",
]
