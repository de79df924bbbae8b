from django.urls import path

from trunkline.accounts.views.records import record_routes
from trunkline.activity.views import subject_routes
from trunkline.billing import views
from trunkline.billing.deposits.views import AskForDepositPage, DepositPage, DepositsPage
from trunkline.billing.kinds import TAX_RULES

urlpatterns = [
    path("invoices/", views.DocumentsPage.as_view(), name="invoice-list"),
    *subject_routes("invoices", "invoice", views.DocumentPage),
    path("invoices/<reference>/pdf/", views.DocumentPdf.as_view(), name="invoice-pdf"),
    path("billing/", views.BillingPage.as_view(), name="billing"),
    path("billing/<int:pk>/run/", views.RunBilling.as_view(), name="billing-run"),
    path("deposits/", DepositsPage.as_view(), name="deposit-list"),
    path("deposits/new/", AskForDepositPage.as_view(), name="deposit-add"),
    *subject_routes("deposits", "deposit", DepositPage),
    *record_routes("tax-rules", TAX_RULES),
]
