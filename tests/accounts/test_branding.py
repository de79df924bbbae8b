"""A provider's name, logo, colour and terms."""

from io import BytesIO

import pytest
from django.core import mail
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from PIL import Image

from tests.support.reading import page_text
from tests.support.sellers import picture
from trunkline.accounts.branding.colours import Shades
from trunkline.accounts.models import Provider
from trunkline.activity.models import Printout
from trunkline.activity.printouts import pdf_of
from trunkline.infrastructure.models import Picture

TERMS = "Pay <b>within</b> 30 days."
SVG = b'<svg xmlns="http://www.w3.org/2000/svg"><script>alert(1)</script></svg>'


def send_logo(world, **body):
    url = f"/api/v1/providers/{world.provider.pk}/logo/"
    return world.api(world.admin).post(url, body, format="multipart")


@pytest.fixture
def logo(world):
    body = {"colour": "#FFD400", "terms_of_sale": TERMS}
    world.api(world.admin).patch(f"/api/v1/providers/{world.provider.pk}/", body, format="json")
    return send_logo(world, file=picture()).json()["logo"]


def test_the_portal_is_that_of_the_users_only_provider(world, logo):
    for user in (world.orderer, world.staff):
        page = world.browser(user).get("/").text
        for expected in ("· Seller</title>", f"/brand/{logo}.png", "/brand/ffd400.css", "/terms/"):
            assert expected in page
    assert "Pay &lt;b&gt;within" in world.browser(world.orderer).get("/terms/").text
    assert (
        world.api(world.orderer).get("/api/v1/terms-of-sale/").json()[0]["terms_of_sale"] == TERMS
    )
    assert "within" not in world.browser(world.other_staff).get("/terms/").text
    assert "· Trunkline</title>" in Client().get("/accounts/login/").text
    world.other_provider.delete()
    assert logo in Client().get("/accounts/login/").text


def test_a_document_keeps_the_logo_that_it_was_issued_with(world, logo):
    world.submit()
    send_logo(world, remove=True)
    printout = Printout.objects.get()
    assert world.settled(world.provider).logo == ""
    assert "Pay &lt;b&gt;within" in printout.html
    assert b"/Subtype /Image" in pdf_of(printout)
    history = world.browser(world.admin).get(world.provider.get_absolute_url())
    assert "Logo: a picture → —" in page_text(history)


def test_mail_goes_in_the_providers_name(world, logo, settings):
    settings.MAIL_TRANSPORT = "django.core.mail.backends.locmem.EmailBackend"
    Provider.objects.filter(pk=world.provider.pk).update(name="Seller, Ltd\nBcc: x@y.example")
    world.submit()
    world.work(mail=True)
    message = mail.outbox[0]
    assert message.message()["From"] == '"Seller, Ltd Bcc: x@y.example" <trunkline@localhost>'
    assert message.body.endswith(f"-- \n{TERMS}\n")
    html = message.alternatives[0].content
    for expected in (f"/brand/{logo}.png", "#ffd400", "Pay &lt;b&gt;", '<a href="http'):
        assert expected in html


def test_only_a_logos_pixels_are_kept(world):
    name = send_logo(world, file=picture(size=(3000, 500), kind="JPEG", comment="<script>"))
    response = Client().get(f"/brand/{name.json()['logo']}.png")
    drawn = Image.open(BytesIO(response.content))
    assert (response["Content-Type"], drawn.format, drawn.size) == ("image/png", "PNG", (720, 120))
    assert b"script" not in response.content


@pytest.mark.parametrize(
    ("content", "why"),
    [
        (lambda: SVG, "Export an SVG as PNG"),
        (lambda: picture().read()[:90], "no PNG"),
        (lambda: picture().read() + bytes(2 * 2**20), "limited to 2 MB"),
        (lambda: picture(size=(4100, 4000)).read(), "16 megapixels"),
    ],
    ids=["svg", "cut short", "heavy", "vast"],
)
def test_what_is_no_small_picture_is_refused(world, content, why):
    response = send_logo(world, file=SimpleUploadedFile("logo.png", content()))
    assert (response.status_code, why in response.text) == (400, True)
    assert not Picture.objects.exists()


@pytest.mark.parametrize("body", [{"colour": "red;}"}, {"terms_of_sale": "x" * 4001}])
def test_a_wrong_colour_or_overlong_terms_are_refused(world, body):
    url = f"/api/v1/providers/{world.provider.pk}/"
    response = world.api(world.admin).patch(url, body, format="json")
    assert list(response.json()["error"]["fields"]) == list(body)


def test_a_colour_is_shaded_only_as_far_as_text_needs():
    # On white, #696969 has a contrast of 5.49 and #686868 of 5.57.
    assert Shades.of("#ffffff").ink in ("#686868", "#666666")
    assert Shades.of("#000080").ink == "#000080"
    assert Shades.of("#ffd400").glow == "#ffd400"
    assert min(bytes.fromhex(Shades.of("#000000").glow[1:])) >= 0xAA
