from django.urls import path

from trunkline.accounts.custom_fields.record_kinds import CUSTOM_FIELDS
from trunkline.accounts.views.records import record_routes
from trunkline.activity.views import subject_routes
from trunkline.orders.details.record_kinds import CIRCUIT_PATTERNS
from trunkline.orders.ordering import editor
from trunkline.orders.ordering.views import OrderPage, OrdersPage, QueuePage
from trunkline.orders.prices import views as prices
from trunkline.orders.projects import views as projects
from trunkline.orders.projects.row_page import RowPage
from trunkline.orders.purchasing.record_kinds import PURCHASING_RULES
from trunkline.orders.renewals import views as renewals
from trunkline.orders.repricing import views as repricing
from trunkline.orders.sales import views as sales
from trunkline.orders.services.views import ServicePage, ServicesPage

urlpatterns = [
    path("queue/", QueuePage.as_view(), name="queue"),
    path("orders/", OrdersPage.as_view(), name="order-list"),
    path("orders/new/", editor.ChooseProductPage.as_view(), name="order-new"),
    path("orders/new/<int:agreement>/<product>/", editor.EditorPage.as_view(), name="order-add"),
    path("orders/<reference>/edit/", editor.EditorPage.as_view(), name="order-edit"),
    path("orders/<first>/order/<product>/", editor.EditorPage.as_view(), name="order-behind"),
    *subject_routes("orders", "order", OrderPage),
    path("projects/", projects.ProjectsPage.as_view(), name="project-list"),
    path("projects/new/", projects.ChooseListProductPage.as_view(), name="project-new"),
    path(
        "projects/new/<int:agreement>/<product>/",
        projects.NewProjectPage.as_view(),
        name="project-add",
    ),
    path(
        "projects/<reference>/answers/",
        projects.SharedAnswersPage.as_view(),
        name="project-answers",
    ),
    path("projects/<reference>/export/", projects.ProjectExport.as_view(), name="project-export"),
    path("projects/<reference>/rows/<int:number>/", RowPage.as_view(), name="project-row"),
    *subject_routes("projects", "project", projects.ProjectPage),
    *record_routes("purchasing-rules", PURCHASING_RULES),
    path("services/", ServicesPage.as_view(), name="service-list"),
    path("services/<service>/order/<product>/", editor.EditorPage.as_view(), name="service-order"),
    *subject_routes("services", "service", ServicePage),
    path("sales-quotes/", sales.SalesQuotesPage.as_view(), name="sales-quote-list"),
    path("sales-quotes/new/", sales.NewQuotePage.as_view(), name="sales-quote-add"),
    path("sales-quotes/prospect/", sales.ProspectQuotePage.as_view(), name="sales-quote-prospect"),
    path(
        "sales-quotes/<reference>/services/<product>/",
        sales.QuotedServicePage.as_view(),
        name="sales-quote-services",
    ),
    *subject_routes("sales-quotes", "sales-quote", sales.SalesQuotePage),
    path("renewals/", renewals.RenewalsPage.as_view(), name="renewal-list"),
    path("renewals/quote/", renewals.RenewalQuotePage.as_view(), name="renewal-quote"),
    path("renewals/end/", renewals.EndServicesPage.as_view(), name="renewal-end"),
    *record_routes("agreed-prices", prices.AGREED_PRICES),
    path(
        "agreed-prices/<int:pk>/approve/",
        prices.ApprovePricePage.as_view(),
        name="agreed-price-approve",
    ),
    path(
        "agreed-prices/<int:pk>/withdraw/",
        prices.WithdrawPricePage.as_view(),
        name="agreed-price-withdraw",
    ),
    *record_routes("circuit-patterns", CIRCUIT_PATTERNS),
    *record_routes("custom-fields", CUSTOM_FIELDS),
    path("repricings/", repricing.RepricingsPage.as_view(), name="repricing-list"),
    path("repricings/new/", repricing.AddRepricingPage.as_view(), name="repricing-add"),
    *subject_routes("repricings", "repricing", repricing.RepricingPage),
    *record_routes("index-values", repricing.INDEX_VALUES),
]
