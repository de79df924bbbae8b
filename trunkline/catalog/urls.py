from django.urls import path

from trunkline.accounts.views.records import record_routes
from trunkline.catalog.closing_days import CLOSING_DAYS
from trunkline.catalog.views import calculators, price_lists

urlpatterns = [
    path("price-lists/", price_lists.PriceListsPage.as_view(), name="price-list-list"),
    path("price-lists/<int:pk>/", price_lists.PriceListPage.as_view(), name="price-list"),
    path("price-lists/<int:pk>/copy/", price_lists.CopyPage.as_view(), name="price-list-copy"),
    path(
        "price-lists/<int:pk>/publish/",
        price_lists.PublishPage.as_view(),
        name="price-list-publish",
    ),
    path(
        "price-lists/<int:pk>/discard/",
        price_lists.DiscardPage.as_view(),
        name="price-list-discard",
    ),
    path(
        "price-lists/<int:pk>/tables/<table>/",
        price_lists.GridPage.as_view(),
        name="price-list-table",
    ),
    path(
        "price-lists/<int:pk>/export/<file_format>/",
        price_lists.PriceListExport.as_view(),
        name="price-list-export",
    ),
    *record_routes("closing-days", CLOSING_DAYS),
    path("calculators/", calculators.CalculatorsPage.as_view(), name="calculator-list"),
    path("calculators/<name>/", calculators.CalculatorPage.as_view(), name="calculator"),
]
