import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.servers import is_violation
from tests.support.showroom import Showroom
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
def api_docs(world):
    client = world.browser(world.viewer)
    urls = ("/api/v1/docs/", "/api/v1/docs/?script=", "/api/v1/schema/")
    answers = {url: client.get(url) for url in urls}
    return Showroom(
        files={
            url: {"body": each.content, "headers": dict(each.headers)}
            for url, each in answers.items()
        }
    )


def test_the_api_documentation_works_under_the_policy(api_docs, browser):
    """Our own pages are watched in the same way by test_accessibility."""
    tab, violations = api_docs.window(browser), []
    tab.on("console", lambda note: is_violation(note) and violations.append(note.text))
    tab.goto("/api/v1/docs/")
    tab.get_by_text("webhooks", exact=True).click()
    tab.get_by_text("/api/v1/webhooks/", exact=True).first.click()
    tab.get_by_role("button", name="Try it out").click()
    assert violations == []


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
