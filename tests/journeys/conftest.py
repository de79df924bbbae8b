import pytest
from playwright.sync_api import expect

from tests.support.servers import PATIENCE, Installation, is_violation

expect.set_options(timeout=PATIENCE * 1000)


@pytest.fixture(scope="session")
def built_demo(tmp_path_factory, request):
    """Making the history takes longer than most journeys, so they start from copies of one."""
    home, on_servers = (
        tmp_path_factory.mktemp("demo") / "home",
        request.config.getoption("--on-servers"),
    )
    with Installation(home, on_servers=on_servers) as built:
        status, _output, errors = built.run("demo", "--no-serve")
        assert status == 0, errors
        yield built


@pytest.fixture
def sign_in(browser, installation, built_demo):
    """Opens a window on a running demo, with its real worker, as one of the demo's people."""
    errors = []

    def open_window(username):
        page = browser.new_context(base_url=installation.url).new_page()
        page.context.set_default_timeout(PATIENCE * 1000)
        page.on("pageerror", errors.append)
        page.on("console", lambda note: is_violation(note) and errors.append(note.text))
        page.goto("/")
        page.get_by_label("Login").fill(username)
        page.get_by_label("Password").fill("demo")
        page.get_by_role("button", name="Sign in").click()
        expect(page.get_by_role("heading", name="What needs you now")).to_be_visible()
        return page

    installation.copy_data_of(built_demo)
    with installation.serving("demo"):
        yield open_window
    assert errors == []
