import hashlib
from io import BytesIO

from django.conf import settings
from django.core.cache import cache
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from trunkline.accounts.branding.queries import sellers_to
from trunkline.accounts.models import Agreement, User
from trunkline.accounts.roles import Permission
from trunkline.catalog.models import PriceList
from trunkline.core.languages import active_language
from trunkline.infrastructure.pdf import render_pdf
from trunkline.offers.defined.sheets.contents import tariff_sheet
from trunkline.offers.defined.versions.catalogue import version_of
from trunkline.web.pages import Page

_SECONDS_A_PDF_IS_KEPT = 3600


def version_for(user: User, pk: int) -> PriceList:
    return get_object_or_404(PriceList.visible_to(user).filter(own_version__isnull=False), pk=pk)


def _context(price_list: PriceList) -> dict[str, object]:
    return {"price_list": price_list, **tariff_sheet(version_of(price_list.pk).definition)}


def sheet_pdf(user: User, price_list: PriceList) -> FileResponse:
    """In the user's language, and on the letterhead of the provider that sells them the offer."""
    sellers = [each for each in sellers_to(user) if each.sells(price_list.offer_key)]
    agreement = Agreement.visible_to(user).filter(offer_key=price_list.offer_key).first()
    frame = {
        "title": _("Tariff sheet"),
        "reference": price_list.name,
        "seller": agreement.provider if agreement else next(iter(sellers), None),
        "language": active_language(),
        "printed_on": price_list.valid_from,
        "is_specimen": settings.DEMO,
    }
    html = render_to_string("defined/print/tariff_sheet.html", frame | _context(price_list))
    key = f"tariff-sheet:{hashlib.sha256(html.encode()).hexdigest()}"
    pdf = cache.get_or_set(key, lambda: render_pdf(html), _SECONDS_A_PDF_IS_KEPT)
    return FileResponse(
        BytesIO(pdf or b""), filename=f"{price_list.offer_key}-{price_list.name}.pdf"
    )


class TariffSheetPage(Page):
    permission = Permission.VIEW

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        return render(request, "defined/tariff_sheet.html", _context(version_for(self.user, pk)))


class TariffSheetPdf(Page):
    permission = Permission.VIEW

    def get(self, request: HttpRequest, pk: int) -> FileResponse:
        return sheet_pdf(self.user, version_for(self.user, pk))
