from typing import ClassVar

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from trunkline.activity.actions import ActionSet
from trunkline.activity.models import Attachment, Entry, Printout, Subject
from trunkline.web.api.menus import QuestionSerializer
from trunkline.web.api.serializers import RecordSerializer, StepSerializer, url_of


class EntrySerializer(RecordSerializer):
    author = serializers.CharField(allow_null=True)
    remark = serializers.CharField(source="shown_remark", required=False)

    class Meta:
        model = Entry
        fields = [
            "recorded_at",
            "author",
            "sentence",
            "remark",
            "is_private",
            "received_by",
            "received_at",
        ]


class PrintoutSerializer(RecordSerializer):
    url = url_of("printout", "pk")

    class Meta:
        model = Printout
        fields = ["url", "title", "filename", "recorded_at"]


class AttachmentSerializer(RecordSerializer):
    url = url_of("attachment", "pk")

    class Meta:
        model = Attachment
        fields = ["url", "filename", "size", "recorded_at"]


class ActionSerializer(serializers.Serializer):
    name = serializers.CharField()
    url = serializers.URLField()
    label = serializers.CharField()  # type: ignore[assignment]
    intro = serializers.CharField()
    questions = QuestionSerializer(many=True)


class EffectsSerializer(serializers.Serializer):
    effects = StepSerializer(many=True)


class SubjectSerializer(RecordSerializer):
    """What every row of a list of subjects has."""

    COMMON: ClassVar[list[str]] = ["url", "reference", "agreement", "customer", "currency"]

    customer = serializers.CharField(source="customer.name")
    currency = serializers.CharField()


class SubjectDetails(serializers.Serializer):
    """What the page's frame shows: the actions valid now, and the files."""

    DETAILS: ClassVar[list[str]] = ["actions", "printouts", "attachments"]

    actions = serializers.SerializerMethodField()
    printouts = serializers.SerializerMethodField()
    attachments = serializers.SerializerMethodField()

    def get_actions(self, subject: Subject) -> list[str]:
        actions: ActionSet = self.context["view"].action_set
        return [action.name for action in actions.available(self.context["request"].user, subject)]

    @extend_schema_field(PrintoutSerializer(many=True))
    def get_printouts(self, subject: Subject) -> object:
        printouts = Printout.about(subject, self.context["request"].user).defer("html")
        return PrintoutSerializer(printouts, many=True, context=self.context).data

    @extend_schema_field(AttachmentSerializer(many=True))
    def get_attachments(self, subject: Subject) -> object:
        attachments = Attachment.about(subject, self.context["request"].user)
        return AttachmentSerializer(attachments, many=True, context=self.context).data
