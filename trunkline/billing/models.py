"""Django looks for models here. Each is defined in the folder of its feature."""

from trunkline.billing.accounting.models import ClosedMonth, JournalRow, LedgerAccount
from trunkline.billing.adjustments.models import Adjustment
from trunkline.billing.bank.models import BankEntry, BankLayout
from trunkline.billing.charges.models import Account, Charge, Fee, Stream
from trunkline.billing.deposits.models import Deposit, DepositMovement
from trunkline.billing.differences.models import Difference, RulesEdition
from trunkline.billing.disputes.models import Dispute
from trunkline.billing.documents.models import Document, Line
from trunkline.billing.interest.models import InterestDecision, InterestRate
from trunkline.billing.ksef.models import KsefConnection
from trunkline.billing.ledger.models import Allocation, OpenItem, Payment
from trunkline.billing.runs.models import BillingRun, BillingSchedule, RunStep
from trunkline.billing.tax.models import TaxRule
from trunkline.billing.transmissions.models import Batch, Transmission
from trunkline.billing.verifying.models import Verification

__all__ = [
    "Account",
    "Adjustment",
    "Allocation",
    "BankEntry",
    "BankLayout",
    "Batch",
    "BillingRun",
    "BillingSchedule",
    "Charge",
    "ClosedMonth",
    "Deposit",
    "DepositMovement",
    "Difference",
    "Dispute",
    "Document",
    "Fee",
    "InterestDecision",
    "InterestRate",
    "JournalRow",
    "KsefConnection",
    "LedgerAccount",
    "Line",
    "OpenItem",
    "Payment",
    "RulesEdition",
    "RunStep",
    "Stream",
    "TaxRule",
    "Transmission",
    "Verification",
]
