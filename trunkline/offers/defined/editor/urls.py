from django.urls import include, path

from trunkline.offers.defined.editor.views import drafts, parts, starting

_OF_A_DRAFT = [
    path("", drafts.OfferOutlinePage.as_view(), name="own-offer-draft"),
    path(
        "products/<product>/", drafts.ProductOutlinePage.as_view(), name="own-offer-draft-product"
    ),
    path("examples/", drafts.ExamplesPage.as_view(), name="own-offer-draft-examples"),
    path("history/", drafts.OfferHistoryPage.as_view(), name="own-offer-draft-history"),
    path("text/", drafts.OfferTextPage.as_view(), name="own-offer-draft-text"),
    path("yaml/", drafts.OfferDownload.as_view(), name="own-offer-draft-yaml"),
    path("publish/", drafts.PublishDraftPage.as_view(), name="own-offer-draft-publish"),
    path("discard/", drafts.DiscardDraftPage.as_view(), name="own-offer-draft-discard"),
    path("trial/", parts.TrialPage.as_view(), name="own-offer-draft-trial"),
    path("parts/<path:place>/", parts.PartPage.as_view(), name="own-offer-draft-part"),
    path("remove/<path:place>/", parts.RemovePartPage.as_view(), name="own-offer-draft-remove"),
    path("move/<path:place>/", parts.MovePartPage.as_view(), name="own-offer-draft-move"),
]

urlpatterns = [
    path("own-offers/", starting.OwnOffersPage.as_view(), name="own-offer-list"),
    path("own-offers/new/", starting.NewOfferPage.as_view(), name="own-offer-add"),
    path("own-offers/import/", starting.ImportOfferPage.as_view(), name="own-offer-import"),
    path(
        "own-offers/starters/<slug:key>/", starting.StarterPage.as_view(), name="own-offer-starter"
    ),
    path("own-offers/edit/<slug:key>/", include(_OF_A_DRAFT)),
]
