from django.http import FileResponse
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request

from trunkline.accounts.roles import Permission
from trunkline.offers.defined.sheets.views import sheet_pdf, version_for
from trunkline.web.api.openapi.files import PDF, file_of
from trunkline.web.api.views import Download


class TariffSheetFile(Download):
    permission = Permission.VIEW

    @extend_schema(responses=file_of(PDF))
    def get(self, request: Request, pk: int) -> FileResponse:
        """The tariff sheet of a version of an own offer."""
        return sheet_pdf(self.user, version_for(self.user, pk))
