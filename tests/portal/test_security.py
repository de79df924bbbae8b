import mimetypes
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from django.contrib.staticfiles import finders
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse

from tests.portal.access import access_table
from tests.portal.test_access import visit
from tests.support.servers import is_violation
from tests.support.signing_in import PASSWORD
from trunkline.activity.models import Attachment


def test_behind_tls_the_deployment_check_is_clean(installation):
    installation.environment["TRUNKLINE_URL"] = "https://portal.example"
    status, output, errors = installation.run("check", "--deploy", "--fail-level", "WARNING")
    assert (status, errors) == (0, "")
    assert "no issues (0 silenced)" in output


@pytest.mark.parametrize(
    "url", ["/accounts/login/", "/no-such-page/", "/static/trunkline/logo.svg"]
)
def test_the_policy_allows_nothing_inline_and_nothing_from_elsewhere(world, client, url):
    policy = dict(
        rule.split(" ", 1) for rule in client.get(url)["Content-Security-Policy"].split("; ")
    )
    assert policy["default-src"] == policy["frame-ancestors"] == "'none'"
    assert policy.pop("img-src") == "'self' data:"
    assert set(policy.values()) == {"'none'", "'self'"}


@pytest.fixture
def every_page(world, things):
    """Each page that anyone can open, by its address. Fetched before the browser starts."""
    world.viewer.set_password(PASSWORD)
    world.viewer.save()
    just_signed_in = Client()
    just_signed_in.post("/accounts/login/", {"login": "viewer", "password": PASSWORD})
    visitors = [Client(), just_signed_in, *map(world.browser, (world.admin, world.account_admin))]
    pages = {}
    for name, access in access_table(world, things).items():
        if name == "api:docs" or not name.startswith("api:"):
            url = reverse(name, args=access.args)
            answers = (visit(visitor, "GET", url) for visitor in visitors)
            page = next((answer for answer in answers if answer.status_code == 200), None)
            if page and page["Content-Type"].startswith("text/html"):
                pages[url] = page
    extras = ["/api/v1/docs/?script=", "/api/v1/schema/"]
    return pages, {url: visitors[2].get(url) for url in extras}


def test_no_page_breaks_the_policy_in_a_browser(every_page, browser):
    pages, extras = every_page
    answers, problems = pages | extras, []

    def serve(route):
        parts = urlsplit(route.request.url)
        answer = answers.get(f"{parts.path}?{parts.query}".removesuffix("?"))
        if parts.path.startswith("/static/"):
            file = finders.find(parts.path.removeprefix("/static/"))
            route.fulfill(body=Path(file).read_bytes(), content_type=mimetypes.guess_type(file)[0])
        elif answer:
            route.fulfill(body=answer.content, headers=dict(answer.headers))
        else:
            route.fulfill(status=204)

    # Every request is answered from here, so none leaves the browser.
    tab = browser.new_context(base_url="http://localhost").new_page()
    tab.route("**/*", serve)
    tab.on("pageerror", lambda error: problems.append((tab.url, error.message)))
    tab.on("console", lambda note: is_violation(note) and problems.append((tab.url, note.text)))
    for url in pages:
        tab.goto(url)
    tab.goto("/api/v1/docs/")
    tab.get_by_text("webhooks", exact=True).click()
    tab.get_by_text("/api/v1/webhooks/", exact=True).first.click()
    tab.get_by_role("button", name="Try it out").click()
    assert len(pages) > 100
    assert problems == []

    # The same watch does notice a script that has slipped into a page.
    pages["/"].content += b"<script>document.title = 'ran'</script>"
    tab.goto("/")
    assert (len(problems), tab.title() == "ran") == (1, False)


def upload(world, order, *files):
    path = f"/api/v1/orders/{order}/comment/"
    return world.api(world.orderer).post(path, {"files": files}, format="multipart")


@pytest.mark.parametrize(
    ("name", "size", "count", "words"),
    [
        ("page.html", 1, 1, "page.html is not of a kind"),
        ("logo.png.svg", 1, 1, "logo.png.svg is not of a kind"),
        ("plan.pdf", 20 * 2**20 + 1, 1, "larger than 20 MB"),
        ("plan.pdf", 1, 11, "at most 10 files"),
    ],
)
def test_an_upload_past_the_limits_is_refused_whole(world, name, size, count, words):
    files = [SimpleUploadedFile(name, b"x" * size) for _file in range(count)]
    answer = upload(world, world.submit(), SimpleUploadedFile("fine.txt", b"Fine"), *files)
    assert words in answer.json()["error"]["fields"]["files"]
    assert not Attachment.objects.exists()


def test_an_upload_comes_back_only_as_a_download_and_only_to_its_own(world):
    content = b"<html><script>document.title = 'ran'</script>"
    upload(world, world.submit(), SimpleUploadedFile("Plan.PDF", content, "text/html"))
    attachment = Attachment.objects.get()
    for url in (attachment.get_absolute_url(), f"/api/v1/attachments/{attachment.pk}/"):
        answer = world.browser(world.viewer).get(url)
        assert b"".join(answer) == content
        assert answer["Content-Type"] == "application/octet-stream"
        assert answer["Content-Disposition"] == 'attachment; filename="Plan.PDF"'
        assert answer["X-Content-Type-Options"] == "nosniff"
        assert world.browser(world.rival).get(url).status_code == 404
    for folder in ("/static", "/media", "/files"):
        assert world.browser(world.admin).get(f"{folder}/{attachment.file.name}").status_code == 404
