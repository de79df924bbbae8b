from django.urls import path

from trunkline.accounts.api.viewsets import record_viewset
from trunkline.billing.accounting.api import ClosedMonthViewSet
from trunkline.billing.accounting.views import LEDGER_ACCOUNTS
from trunkline.billing.adjustments.api import AdjustmentViewSet
from trunkline.billing.bank.api import BankEntryViewSet
from trunkline.billing.deposits.api import DepositViewSet
from trunkline.billing.differences.api import DifferenceViewSet
from trunkline.billing.disputes.api import DisputeViewSet
from trunkline.billing.documents.api import DocumentLines, DocumentPdf, DocumentViewSet, DocumentXml
from trunkline.billing.interest.api import InterestOfAccount, LateInvoiceViewSet
from trunkline.billing.interest.views import INTEREST_RATES
from trunkline.billing.ksef.api import KsefOfProvider, KsefTrial
from trunkline.billing.ledger.api import BalanceViewSet, Journal, StatementOfAccount
from trunkline.billing.month_end.api import MonthEndOfProvider
from trunkline.billing.payments.api import PaymentViewSet
from trunkline.billing.record_kinds import SCHEDULES, TAX_RULES
from trunkline.billing.reminders.api import OverdueViewSet
from trunkline.billing.runs.api import Billing, BillingRunViewSet
from trunkline.billing.transmissions.api import BatchViewSet, BatchZip, TransmissionViewSet
from trunkline.billing.verifying.api import VerificationViewSet

viewsets = [
    ("invoices", DocumentViewSet, "invoice"),
    ("disputes", DisputeViewSet, "dispute"),
    ("balances", BalanceViewSet, "balance"),
    ("payments", PaymentViewSet, "payment"),
    ("adjustments", AdjustmentViewSet, "adjustment"),
    ("deposits", DepositViewSet, "deposit"),
    ("overdue", OverdueViewSet, "overdue"),
    ("bank-entries", BankEntryViewSet, "bank-entry"),
    ("e-invoices", TransmissionViewSet, "transmission"),
    ("batches", BatchViewSet, "batch"),
    ("billing-runs", BillingRunViewSet, "billing-run"),
    ("billing-schedules", record_viewset(SCHEDULES), "billing-schedule"),
    ("checks", VerificationViewSet, "verification"),
    ("differences", DifferenceViewSet, "difference"),
    ("tax-rules", record_viewset(TAX_RULES), "tax-rule"),
    ("interest", LateInvoiceViewSet, "interest"),
    ("interest-rates", record_viewset(INTEREST_RATES), "interest-rate"),
    ("ledger-accounts", record_viewset(LEDGER_ACCOUNTS), "ledger-account"),
    ("closed-months", ClosedMonthViewSet, "closed-month"),
]
urlpatterns = [
    path("invoices/<str:reference>/pdf/", DocumentPdf.as_view(), name="invoice-pdf"),
    path("invoices/<str:reference>/xml/", DocumentXml.as_view(), name="invoice-xml"),
    path("invoices/<str:reference>/lines/", DocumentLines.as_view(), name="invoice-lines"),
    path(
        "balances/<str:reference>/statement/",
        StatementOfAccount.as_view(),
        name="balance-statement",
    ),
    path("batches/<int:pk>/zip/", BatchZip.as_view(), name="batch-zip"),
    path(
        "balances/<str:reference>/interest/", InterestOfAccount.as_view(), name="balance-interest"
    ),
    path("providers/<int:pk>/month-end/", MonthEndOfProvider.as_view(), name="month-end"),
    path("providers/<int:pk>/ksef/", KsefOfProvider.as_view(), name="ksef-connection"),
    path("providers/<int:pk>/ksef/try/", KsefTrial.as_view(), name="ksef-connection-try"),
    path("journal/", Journal.as_view(), name="journal"),
    path("providers/<int:pk>/billing/", Billing.as_view(), name="billing"),
]
