import pytest
from playwright.sync_api import expect

from tests.support.servers import PATIENCE

expect.set_options(timeout=PATIENCE * 1000)


@pytest.fixture
def sign_in(browser, installation):
    """Opens a window on a running demo, with its real worker, as one of the demo's people."""
    errors = []

    def open_window(username):
        page = browser.new_context(base_url=installation.url).new_page()
        page.context.set_default_timeout(PATIENCE * 1000)
        page.on("pageerror", errors.append)
        page.goto("/")
        page.get_by_label("Login").fill(username)
        page.get_by_label("Password").fill("demo")
        page.get_by_role("button", name="Sign in").click()
        expect(page.get_by_role("heading", name="What needs you now")).to_be_visible()
        return page

    with installation.serving("demo"):
        yield open_window
    assert errors == []
