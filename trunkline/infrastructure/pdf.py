"""HTML to PDF. The renderer can reach our own fonts, styles and pictures, and nothing else."""

import atexit
import mimetypes
from functools import cache
from pathlib import Path
from threading import Lock
from urllib.parse import quote, unquote

from trunkline.infrastructure import factur_x
from trunkline.infrastructure.qr import qr_svg

ASSETS = Path(__file__).resolve().parent.parent / "static"
_ORIGIN = "https://assets.invalid/"
_QR = f"{_ORIGIN}qr.svg?"
_PICTURES = f"{_ORIGIN}pictures/"

# Pango's font map is not safe to share between threads.
_one_at_a_time = Lock()


def qr_url(text: str) -> str:
    """The address of a QR code, which is drawn only when the PDF is."""
    return _QR + quote(text, safe="")


def read_asset(url: str) -> bytes:
    if url.startswith(_QR):
        return qr_svg(unquote(url.removeprefix(_QR))).encode()
    if url.startswith(_PICTURES):
        from trunkline.infrastructure.pictures import picture_named

        if content := picture_named(url.removeprefix(_PICTURES).removesuffix(".png")):
            return content
    path = (ASSETS / url.removeprefix(_ORIGIN)).resolve()
    if not url.startswith(_ORIGIN) or not path.is_relative_to(ASSETS):
        raise ValueError(f"{url} is not one of Trunkline's own assets.")
    return path.read_bytes()


@cache
def _shared_resources() -> tuple[object, object, object]:
    # Imported late: WeasyPrint takes a second to load, and most processes never need it.
    from weasyprint import CSS
    from weasyprint.text.fonts import FontConfiguration
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class AssetFetcher(URLFetcher):
        def fetch(self, url: str, headers: object = None) -> object:
            kind = mimetypes.guess_type(url.partition("?")[0])[0] or "application/octet-stream"
            return URLFetcherResponse(url, read_asset(url), {"Content-Type": kind})

    fetcher, fonts = AssetFetcher(), FontConfiguration()
    styles = CSS(url=f"{_ORIGIN}trunkline/print.css", url_fetcher=fetcher, font_config=fonts)
    return fetcher, fonts, styles


# WeasyPrint removes its font files on release, which fails once Python has begun to shut down.
atexit.register(_shared_resources.cache_clear)


def render_pdf(html: str, *, factur_x_xml: str = "") -> bytes:
    pdf, undrawable = _rendered(html, factur_x_xml)
    if factur_x_xml and undrawable:
        # PDF/A forbids the box that stands for a character which no font has.
        pdf, _ = _rendered(html.translate(dict.fromkeys(undrawable, "?")), factur_x_xml)
    return pdf


def _rendered(html: str, factur_x_xml: str) -> tuple[bytes, set[int]]:
    """The PDF, and the code points for which no font was found."""
    from weasyprint import HTML

    options = factur_x.pdf_options(factur_x_xml) if factur_x_xml else {}
    finisher = factur_x.finish if factur_x_xml else None
    with _one_at_a_time:
        fetcher, fonts, styles = _shared_resources()
        page = HTML(string=html, base_url=_ORIGIN, url_fetcher=fetcher)
        document = page.render(stylesheets=[styles], font_config=fonts, **options)
        pdf = document.write_pdf(finisher=finisher, **options)
        return pdf, {point for font in document.fonts.values() for point in font.missing}
