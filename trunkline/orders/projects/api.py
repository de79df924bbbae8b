from django.db.models import QuerySet
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.access import authorize
from trunkline.accounts.roles import Permission
from trunkline.activity.api.serializers import SubjectDetails, SubjectSerializer
from trunkline.activity.api.viewsets import SubjectViewSet
from trunkline.core.errors import InvalidFields, InvalidInput, Refusal
from trunkline.orders.ordering.api.serializers import GuessSerializer
from trunkline.orders.ordering.queries import agreement_for
from trunkline.orders.plans import Json
from trunkline.orders.products.registry import Orderable
from trunkline.orders.projects import operations, queries
from trunkline.orders.projects.actions import PROJECT_ACTIONS
from trunkline.orders.projects.export import exported
from trunkline.orders.projects.forms import read_sites
from trunkline.orders.projects.models import MOST_SITES, Project, ProjectRow
from trunkline.orders.projects.reading import SiteReader
from trunkline.orders.projects.views import ProjectFilters
from trunkline.spreadsheets.conventions import convention_fields
from trunkline.web.api.forms import api_field
from trunkline.web.api.inputs import valid_body
from trunkline.web.api.openapi.files import XLSX, file_of
from trunkline.web.api.serializers import DecimalString, RecordSerializer, reference_to, url_of
from trunkline.web.api.views import Download, Endpoint
from trunkline.web.schema_forms import flatten

_BY_PATH = "As an order's `answers`, or by dotted path."


class TermPriceSerializer(serializers.Serializer):
    months = serializers.IntegerField(help_text="0 if each site has its own term.")
    one_off = DecimalString()
    monthly = DecimalString()
    value = DecimalString(help_text="All that is paid in the term.")


class TermTotalSerializer(TermPriceSerializer):
    sites = serializers.IntegerField()


class ProjectProgressSerializer(serializers.Serializer):
    ordered = serializers.IntegerField()
    delivered = serializers.IntegerField()
    stopped = serializers.IntegerField(help_text="Cancelled or rejected.")
    one_off = DecimalString(source="total_one_off")
    monthly = DecimalString(source="total_monthly")
    last_due_on = serializers.DateField(allow_null=True)


class ProjectRowSerializer(RecordSerializer):
    answers = serializers.DictField(source="all_answers", help_text="By dotted path.")
    prices = serializers.SerializerMethodField()
    problems = serializers.DictField(source="shown_problems", child=serializers.CharField())
    guesses = GuessSerializer(many=True)
    order = reference_to(allow_null=True)

    class Meta:
        model = ProjectRow
        fields = [
            *("number", "name", "customer_reference", "site_contact", "answers", "status"),
            *("prices", "lead_time", "problems", "guesses", "order"),
        ]

    @extend_schema_field(TermPriceSerializer(many=True))
    def get_prices(self, row: ProjectRow) -> object:
        prices = [{"months": term, **dict(each)} for term, each in sorted(row.prices.items())]
        context = {"currency": row.project.currency}
        return TermPriceSerializer(prices, many=True, context=context).data


class ProjectSerializer(SubjectSerializer):
    url = url_of("project")
    product = serializers.CharField(source="product_key")

    class Meta:
        model = Project
        fields = [*SubjectSerializer.COMMON, "status", "name", "product", "valid_until"]


class ProjectDetailSerializer(SubjectDetails, ProjectSerializer):
    terms = serializers.ListField(child=serializers.IntegerField())
    counts = serializers.SerializerMethodField()
    totals = serializers.SerializerMethodField()
    progress = serializers.SerializerMethodField()

    class Meta(ProjectSerializer.Meta):
        fields = [
            *ProjectSerializer.Meta.fields,
            *("answers", "terms", "counts", "totals", "progress"),
            *SubjectDetails.DETAILS,
        ]

    def get_counts(self, project: Project) -> dict[str, int]:
        """Of its rows. `unpriced` and `wanted` fall to 0 as a job works."""
        return queries.row_counts(project)

    @extend_schema_field(TermTotalSerializer(many=True))
    def get_totals(self, project: Project) -> object:
        totals = queries.totals_by_term(project)
        return TermTotalSerializer(totals, many=True, context=self.context).data

    @extend_schema_field(ProjectProgressSerializer)
    def get_progress(self, project: Project) -> object:
        return ProjectProgressSerializer(queries.progress_of(project), context=self.context).data


class ListedSiteSerializer(serializers.Serializer):
    name = serializers.CharField(max_length=100, required=False, allow_blank=True)
    customer_reference = serializers.CharField(max_length=60, required=False, allow_blank=True)
    site_contact = serializers.CharField(max_length=200, required=False, allow_blank=True)
    answers = serializers.DictField(required=False, help_text=_BY_PATH)


class SharedAnswersSerializer(serializers.Serializer):
    answers = serializers.DictField(required=False, help_text=f"For all sites. {_BY_PATH}")
    terms = serializers.ListField(
        child=serializers.IntegerField(), required=False, help_text="The months to compare."
    )


class NewProjectSerializer(SharedAnswersSerializer):
    product = serializers.CharField(max_length=60, help_text="A key from `products/`.")
    agreement = serializers.IntegerField(required=False, min_value=1, max_value=2**31)
    name = serializers.CharField(max_length=100, required=False, allow_blank=True)
    sites = serializers.ListField(
        child=serializers.DictField(),
        max_length=MOST_SITES,
        required=False,
        help_text="Each as the body that changes a row.",
    )
    text = serializers.CharField(
        required=False, trim_whitespace=False, help_text="In place of `sites`: as it is pasted."
    )
    file = serializers.FileField(required=False, help_text="In place of `sites`: a spreadsheet.")
    decimal_mark, date_order = (api_field(each) for each in convention_fields().values())


class ProjectViewSet(SubjectViewSet):
    """Lists of sites, priced and ordered together. Jobs do both, so watch `status`."""

    action_set = PROJECT_ACTIONS
    serializer_class = ProjectSerializer
    detail_serializer_class = ProjectDetailSerializer
    filterset_class = ProjectFilters

    def visible(self) -> QuerySet[Project]:
        return queries.projects_for(self.user)

    @extend_schema(request=NewProjectSerializer, responses={201: ProjectDetailSerializer})
    def create(self, request: Request) -> Response:
        """Price up to 1,000 sites."""
        authorize(self.user, Permission.ORDER)
        body = valid_body(NewProjectSerializer, request)
        agreement, product = agreement_for(self.user, body["product"], body.get("agreement"))
        reader = SiteReader(agreement, product)
        if "sites" in body and not body.keys() & {"text", "file"}:
            rows = [
                _row(request, product, site, f"sites.{at}.")
                for at, site in enumerate(body["sites"])
            ]
        elif "sites" in body:
            raise InvalidInput(_("Paste the sites or choose a file, but not both."), field="sites")
        else:
            rows = read_sites(reader, body)
        project = operations.start_project(
            actor=self.user,
            agreement=agreement,
            product=product,
            rows=rows,
            name=body.get("name", ""),
            answers=flatten(body.get("answers", {})),
            terms=body.get("terms", ()),
            unknown_columns=reader.unknown_columns,
        )
        return self.show(project, status.HTTP_201_CREATED)

    @extend_schema(request=SharedAnswersSerializer)
    @action(["put"], detail=True)
    def answers(self, request: Request, reference: str) -> Response:
        """Replace the answers for all sites, and the terms."""
        project = self.get_object()
        authorize(self.user, Permission.ORDER)
        body = valid_body(SharedAnswersSerializer, request)
        answers, terms = flatten(body.get("answers", {})), body.get("terms", ())
        operations.change_all(actor=self.user, project=project, answers=answers, terms=terms)
        return self.show(project)

    @extend_schema(responses=ProjectRowSerializer(many=True))
    @action(detail=True, pagination_class=None)
    def rows(self, request: Request, reference: str) -> Response:
        """Every site, with its prices or the reason why it has none."""
        rows = queries.rows_of(self.get_object()).defer("bases")
        return Response(ProjectRowSerializer(rows, many=True).data)


def _row(request: Request, product: Orderable, site: Json, prefix: str) -> ProjectRow:
    try:
        given = valid_body(ListedSiteSerializer, request, part=site)
        return ProjectRow(
            **given
            | {"answers": operations.known_answers(product, flatten(given.get("answers", {})))}
        )
    except Refusal as refusal:
        raise InvalidFields(
            {prefix + path: text for path, text in refusal.by_field.items()}
        ) from None


class ProjectRowEndpoint(Endpoint):
    permission = Permission.VIEW
    write_permission = Permission.ORDER

    @extend_schema(responses=ProjectRowSerializer)
    def get(self, request: Request, reference: str, number: int) -> Response:
        """One site."""
        return Response(ProjectRowSerializer(queries.row_for(self.user, reference, number)).data)

    @extend_schema(request=ListedSiteSerializer, responses=ProjectRowSerializer)
    def patch(self, request: Request, reference: str, number: int) -> Response:
        """Mend one site, and price it again. A null takes an answer away."""
        row, body = (
            queries.row_for(self.user, reference, number),
            valid_body(ListedSiteSerializer, request),
        )
        answers = row.answers | flatten(body.pop("answers", {}))
        operations.mend_row(actor=self.user, row=row, answers=answers, **body)
        return Response(ProjectRowSerializer(row).data)


class ProjectDownload(Download):
    permission = Permission.VIEW

    @extend_schema(responses=file_of(XLSX))
    def get(self, request: Request, reference: str) -> HttpResponseBase:
        """Every site with its prices, as a spreadsheet."""
        return exported(get_object_or_404(queries.projects_for(self.user), reference=reference))
