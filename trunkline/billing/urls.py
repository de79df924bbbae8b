from django.urls import path

from trunkline.accounts.views.records import record_routes
from trunkline.activity.views import subject_routes
from trunkline.billing.accounting.views import LEDGER_ACCOUNTS, CloseMonthPage
from trunkline.billing.adjustments.views import AddAdjustmentPage, AdjustmentPage, AdjustmentsPage
from trunkline.billing.bank import views as bank
from trunkline.billing.deposits.views import AskForDepositPage, DepositPage, DepositsPage
from trunkline.billing.differences.views import DifferencePage, DifferencesPage
from trunkline.billing.disputes.views import DisputePage, DisputesPage
from trunkline.billing.documents import downloads
from trunkline.billing.documents.views import DocumentDownload, DocumentPage, DocumentsPage
from trunkline.billing.interest.views import INTEREST_RATES, InterestPage
from trunkline.billing.ksef.views import KsefConnectionPage, TryKsefConnection
from trunkline.billing.ledger.views import BalancePage, BalancesPage, JournalPage
from trunkline.billing.month_end.views import MonthEndPage
from trunkline.billing.payments.views import PaymentPage, PaymentsPage
from trunkline.billing.record_kinds import SCHEDULES, TAX_RULES
from trunkline.billing.reminders.views import OverduePage
from trunkline.billing.runs import views as runs
from trunkline.billing.transmissions import views as transmissions
from trunkline.billing.verifying.views import CheckNowPage, VerificationsPage

_DOWNLOADS = {"pdf": downloads.as_pdf, "xml": downloads.as_xml, "lines": downloads.as_spreadsheet}

urlpatterns = [
    path("invoices/", DocumentsPage.as_view(), name="invoice-list"),
    *subject_routes("invoices", "invoice", DocumentPage),
    *(
        path(
            f"invoices/<reference>/{name}/",
            DocumentDownload.as_view(respond=respond),
            name=f"invoice-{name}",
        )
        for name, respond in _DOWNLOADS.items()
    ),
    path("disputes/", DisputesPage.as_view(), name="dispute-list"),
    *subject_routes("disputes", "dispute", DisputePage),
    path("balances/", BalancesPage.as_view(), name="balance-list"),
    path("balances/journal/", JournalPage.as_view(), name="journal"),
    *subject_routes("balances", "balance", BalancePage),
    path("deposits/", DepositsPage.as_view(), name="deposit-list"),
    path("deposits/new/", AskForDepositPage.as_view(), name="deposit-add"),
    *subject_routes("deposits", "deposit", DepositPage),
    path("billing/", runs.BillingPage.as_view(), name="billing"),
    path("billing/month-end/", MonthEndPage.as_view(), name="month-end"),
    path("billing/month-end/close/", CloseMonthPage.as_view(), name="closed-month-add"),
    path("billing/interest/", InterestPage.as_view(), name="interest-list"),
    path("billing/<int:pk>/run/", runs.StartBilling.as_view(), name="billing-start"),
    path("billing/runs/", runs.RunsPage.as_view(), name="billing-run-list"),
    path("billing/runs/<int:pk>/", runs.RunPage.as_view(), name="billing-run"),
    path(
        "billing/e-invoices/", transmissions.TransmissionsPage.as_view(), name="transmission-list"
    ),
    path(
        "billing/e-invoices/import/",
        transmissions.ImportAnswersPage.as_view(),
        name="transmission-import",
    ),
    path("billing/ksef/<int:pk>/", KsefConnectionPage.as_view(), name="ksef-connection"),
    path("billing/ksef/<int:pk>/try/", TryKsefConnection.as_view(), name="ksef-connection-try"),
    path("billing/batches/", transmissions.BatchesPage.as_view(), name="batch-list"),
    path("billing/batches/new/", transmissions.MakeBatchPage.as_view(), name="batch-add"),
    path("billing/batches/<int:pk>/zip/", transmissions.BatchDownload.as_view(), name="batch-zip"),
    path("billing/bank/", bank.BankEntriesPage.as_view(), name="bank-entry-list"),
    path("billing/bank/import/", bank.ImportStatementPage.as_view(), name="bank-entry-add"),
    path("billing/bank/<int:pk>/", bank.BankEntryPage.as_view(), name="bank-entry"),
    path(
        "billing/bank/<int:pk>/set-aside/",
        bank.SetEntryAsidePage.as_view(),
        name="bank-entry-set-aside",
    ),
    path("payments/", PaymentsPage.as_view(), name="payment-list"),
    *subject_routes("payments", "payment", PaymentPage),
    path("billing/overdue/", OverduePage.as_view(), name="overdue-list"),
    path("adjustments/", AdjustmentsPage.as_view(), name="adjustment-list"),
    path("adjustments/new/", AddAdjustmentPage.as_view(), name="adjustment-add"),
    *subject_routes("adjustments", "adjustment", AdjustmentPage),
    *record_routes("billing/schedules", SCHEDULES),
    path("billing/checks/", VerificationsPage.as_view(), name="verification-list"),
    path("billing/checks/new/", CheckNowPage.as_view(), name="verification-add"),
    path("differences/", DifferencesPage.as_view(), name="difference-list"),
    *subject_routes("differences", "difference", DifferencePage),
    *record_routes("tax-rules", TAX_RULES),
    *record_routes("interest-rates", INTEREST_RATES),
    *record_routes("ledger-accounts", LEDGER_ACCOUNTS),
]
