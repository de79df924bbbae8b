from functools import partial

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.access import authorize
from trunkline.accounts.roles import Permission
from trunkline.activity.api.serializers import SubjectDetails, SubjectSerializer
from trunkline.activity.api.viewsets import SubjectViewSet
from trunkline.offers.fibre.models import TermsNotice
from trunkline.offers.fibre.notices.actions import NOTICE_ACTIONS, TermsNoticeForm, notices_for
from trunkline.offers.fibre.notices.operations import notify_terms
from trunkline.offers.fibre.notices.views import NoticeFilters
from trunkline.web.api.forms import serializer_for, valid_form
from trunkline.web.api.serializers import url_of


class TermsNoticeSerializer(SubjectSerializer):
    url = url_of("terms-notice")

    class Meta:
        model = TermsNotice
        fields = [
            *SubjectSerializer.COMMON,
            "kind",
            "status",
            "text",
            "notified_on",
            "effective_on",
            "answer_until",
        ]


class TermsNoticeDetailSerializer(SubjectDetails, TermsNoticeSerializer):
    class Meta(TermsNoticeSerializer.Meta):
        fields = [*TermsNoticeSerializer.Meta.fields, *SubjectDetails.DETAILS]


class TermsNoticeViewSet(SubjectViewSet):
    """Changes to the terms and prices of the fibre offer."""

    action_set = NOTICE_ACTIONS
    serializer_class = TermsNoticeSerializer
    detail_serializer_class = TermsNoticeDetailSerializer
    filterset_class = NoticeFilters

    def visible(self) -> QuerySet[TermsNotice]:
        return notices_for(self.user)

    @extend_schema(
        request=serializer_for(TermsNoticeForm), responses={201: TermsNoticeSerializer(many=True)}
    )
    def create(self, request: Request) -> Response:
        """Notify each of a provider's customers."""
        authorize(self.user, Permission.SELL)
        form = valid_form(request, partial(TermsNoticeForm, user=self.user))
        notices = notify_terms(actor=self.user, **form.cleaned_data)
        shown = TermsNoticeSerializer(notices, many=True, context=self.get_serializer_context())
        return Response(shown.data, status.HTTP_201_CREATED)
