from functools import partial

from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts import record_kinds
from trunkline.accounts.access import authorize
from trunkline.accounts.api.profile import Profile, TokenViewSet
from trunkline.accounts.api.viewsets import ScopedViewSet, record_viewset
from trunkline.accounts.audit.api import AuditViewSet
from trunkline.accounts.branding.api import ProviderViewSet, TermsOfSale
from trunkline.accounts.contacts.record_kinds import CONTACTS
from trunkline.accounts.custom_fields.api import CustomValues
from trunkline.accounts.forms.users import InvitationForm
from trunkline.accounts.lists.api import SavedViewViewSet
from trunkline.accounts.models import Invitation
from trunkline.accounts.offers import OFFERS
from trunkline.accounts.operations import records, users
from trunkline.accounts.roles import Permission
from trunkline.accounts.signing_in.api import SignInPolicyEndpoint, UserViewSet
from trunkline.accounts.sites.record_kinds import SITES
from trunkline.web.api.forms import serializer_for, valid_form
from trunkline.web.api.openapi.shapes import AnyOf
from trunkline.web.api.serializers import RecordSerializer, url_of


class AgreementViewSet(record_viewset(record_kinds.AGREEMENTS, "terms")):  # type: ignore[misc]
    """Agreements. Each lets one customer buy one offer, and sets how it is billed."""

    @extend_schema(
        request=AnyOf(
            "OfferTerms", dict.fromkeys(offer.terms for offer in OFFERS.in_code().values())
        )
    )
    @action(detail=True, methods=["put"])
    def terms(self, request: Request, pk: str) -> Response:
        """Replace the terms that the offer leaves to each agreement."""
        agreement = self.get_object()
        authorize(self.user, agreement.kept_by)
        records.set_offer_terms(actor=self.user, agreement=agreement, terms=request.data)
        return self.show(agreement)


class InvitationSerializer(RecordSerializer):
    url = url_of("invitation", "pk")

    class Meta:
        model = Invitation
        fields = ["url", "id", "email", "role", "customer", "providers", "duties", "expires_at"]


class InvitationViewSet(ScopedViewSet):
    """Invitations that have not been accepted yet."""

    permission = Permission.MANAGE_USERS
    serializer_class = InvitationSerializer

    def visible(self) -> QuerySet[Invitation]:
        return Invitation.visible_to(self.user).prefetch_related("providers")

    @extend_schema(request=serializer_for(InvitationForm))
    def create(self, request: Request) -> Response:
        form = valid_form(request, partial(InvitationForm, user=self.user))
        invitation, _link = users.invite(actor=self.user, **form.cleaned_data)
        return self.show(invitation, status.HTTP_201_CREATED)

    def destroy(self, request: Request, pk: str) -> Response:
        users.withdraw_invitation(actor=self.user, invitation=self.get_object())
        return Response(status=status.HTTP_204_NO_CONTENT)


viewsets = [
    ("providers", ProviderViewSet, "provider"),
    ("customers", record_viewset(record_kinds.CUSTOMERS, custom_fields=CustomValues()), "customer"),
    ("contacts", record_viewset(CONTACTS), "contact"),
    ("sites", record_viewset(SITES), "site"),
    ("agreements", AgreementViewSet, "agreement"),
    ("users", UserViewSet, "user"),
    ("audit", AuditViewSet, "audit"),
    ("invitations", InvitationViewSet, "invitation"),
    ("saved-views", SavedViewViewSet, "saved-view"),
    ("tokens", TokenViewSet, "token"),
]
urlpatterns = [
    path("profile/", Profile.as_view(), name="profile"),
    path("terms-of-sale/", TermsOfSale.as_view(), name="terms-of-sale"),
    path("sign-in-policy/", SignInPolicyEndpoint.as_view(), name="sign-in-policy"),
]
