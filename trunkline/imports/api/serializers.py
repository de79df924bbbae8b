from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from trunkline.imports.importers import Importer
from trunkline.imports.models import Import
from trunkline.imports.reports import Outcome
from trunkline.web.api.serializers import RecordSerializer, url_of


class ImportColumnSerializer(serializers.Serializer):
    name = serializers.CharField()
    is_required = serializers.BooleanField(source="is_marked")
    help = serializers.CharField(allow_blank=True)
    example = serializers.CharField(allow_blank=True)
    choices = serializers.ListField(child=serializers.CharField(), source="reader.choices")
    headers = serializers.ListField(child=serializers.CharField(), help_text="Its other names.")


class ImportSheetSerializer(serializers.Serializer):
    title = serializers.CharField()
    columns = ImportColumnSerializer(many=True)


class ImportKindSerializer(serializers.Serializer):
    key = serializers.CharField()
    title = serializers.CharField()
    intro = serializers.CharField()
    needs_provider = serializers.BooleanField()
    offer_key = serializers.CharField(allow_blank=True, help_text="Of the agreement that it needs.")
    sheets = serializers.SerializerMethodField()

    @extend_schema_field(ImportSheetSerializer(many=True))
    def get_sheets(self, importer: Importer) -> object:
        sheets = [{"title": title, "columns": each} for title, each in importer.sheets.items()]
        return ImportSheetSerializer(sheets, many=True).data


class ImportedRowSerializer(serializers.Serializer):
    sheet = serializers.CharField(allow_blank=True)
    line = serializers.IntegerField()
    outcome = serializers.ChoiceField(Outcome.choices)
    what = serializers.CharField()


class ImportReportSerializer(serializers.Serializer):
    added = serializers.IntegerField()
    changed = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    totals = serializers.ListField(child=serializers.CharField())
    warnings = serializers.ListField(child=serializers.CharField())
    rows = ImportedRowSerializer(many=True, help_text="The first that add or change something.")
    page = serializers.CharField(
        source="url", allow_blank=True, help_text="The path of the page that shows the result."
    )


class ImportProblemSerializer(serializers.Serializer):
    sheet = serializers.CharField(allow_blank=True)
    line = serializers.IntegerField(help_text="0 for the file as a whole.")
    column = serializers.CharField(allow_blank=True)
    value = serializers.CharField(allow_blank=True)
    message = serializers.CharField(source="fault")


class ImportSerializer(RecordSerializer):
    url = url_of("import", "pk")
    percent_done = serializers.IntegerField()

    class Meta:
        model = Import
        fields = [
            "url",
            "id",
            "kind",
            "status",
            "filename",
            "provider",
            "agreement",
            "uploaded_at",
            "imported_at",
            "percent_done",
            "question",
            "message",
            "problem_count",
        ]


class ImportDetailSerializer(ImportSerializer):
    report = ImportReportSerializer(allow_null=True)
    problems = ImportProblemSerializer(many=True)

    class Meta(ImportSerializer.Meta):
        fields = [*ImportSerializer.Meta.fields, "report", "problems"]
