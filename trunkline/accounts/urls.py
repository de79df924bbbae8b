from django.urls import include, path
from django.utils.translation import gettext_lazy as _

from trunkline.accounts import record_kinds
from trunkline.accounts.audit.views import AuditPage
from trunkline.accounts.branding import views as branding
from trunkline.accounts.contacts.record_kinds import CONTACTS
from trunkline.accounts.lists.views import DeleteView, SaveViewPage
from trunkline.accounts.roles import Permission
from trunkline.accounts.signing_in.views import ResetSignInPage
from trunkline.accounts.sites.record_kinds import SITES
from trunkline.accounts.views import addresses, joining, profile
from trunkline.accounts.views.languages import switch_language
from trunkline.accounts.views.records import OffersOnSalePage, OfferTermsPage, record_routes
from trunkline.web.pages import Link

_INVITE = Link(_("Invite someone"), "invitation-add", Permission.MANAGE_USERS, "mail")

urlpatterns = [
    *record_routes("providers", record_kinds.PROVIDERS),
    *record_routes("customers", record_kinds.CUSTOMERS),
    *record_routes("contacts", CONTACTS),
    *record_routes("sites", SITES),
    *record_routes("agreements", record_kinds.AGREEMENTS),
    *record_routes(
        "users", record_kinds.USERS, links=(_INVITE,), template_name="accounts/users.html"
    ),
    path("providers/<int:pk>/offers/", OffersOnSalePage.as_view(), name="provider-offers"),
    *branding.urlpatterns,
    path("agreements/<int:pk>/terms/", OfferTermsPage.as_view(), name="agreement-terms"),
    path("invitations/new/", joining.InvitePage.as_view(), name="invitation-add"),
    path(
        "invitations/<int:pk>/withdraw/",
        joining.WithdrawInvitation.as_view(),
        name="invitation-withdraw",
    ),
    path("join/<secret>/", joining.AcceptInvitationPage.as_view(), name="invitation-accept"),
    path("register/", joining.RegisterPage.as_view(), name="register"),
    path("setup/", joining.FirstAdminPage.as_view(), name="setup"),
    path("language/", switch_language, name="language"),
    path("profile/", profile.ProfilePage.as_view(), name="profile"),
    path("profile/tokens/<int:pk>/revoke/", profile.RevokeToken.as_view(), name="token-revoke"),
    path("users/<int:pk>/reset-sign-in/", ResetSignInPage.as_view(), name="user-reset-sign-in"),
    path(
        "users/<int:pk>/change-email/",
        addresses.ChangeAddressPage.as_view(),
        name="user-change-email",
    ),
    path("new-address/<token>/", addresses.ConfirmAddressPage.as_view(), name="address-confirm"),
    path("saved-views/new/", SaveViewPage.as_view(), name="saved-view-add"),
    path("saved-views/<int:pk>/delete/", DeleteView.as_view(), name="saved-view-delete"),
    path("audit/", AuditPage.as_view(), name="audit-list"),
    path("accounts/", include("trunkline.accounts.signing_in.urls")),
]
