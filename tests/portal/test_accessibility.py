"""Every kind of page in Chromium: by WCAG 2.2 AA, and under the content security policy."""

from dataclasses import replace
from importlib.resources import files

import pytest
from playwright.sync_api import expect

from tests.support.servers import PATIENCE, is_violation
from tests.support.showroom import Showroom
from tests.support.world import LEASED_LINE

AXE = (files("axe_playwright_python") / "axe.min.js").read_text()
FAULTS = """async (exclude) => {
  const tags = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];
  const options = { runOnly: tags, resultTypes: ["violations"], preload: false };
  const { violations } = await axe.run({ exclude }, options);
  const faults = violations.map(({ id, nodes }) => `${id}: ${nodes.map((node) => node.html)}`);
  const { scrollWidth, clientWidth } = document.documentElement;
  return scrollWidth > clientWidth ? [...faults, `${scrollWidth} pixels wide`] : faults;
}"""
# Which entry is the current one makes no other menu.
MENU = """() => [...document.querySelectorAll("#menu a")].map((link) => link.innerText).join()"""
# At 320 pixels, WCAG forbids scrolling a page sideways.
LOOKS = {"light": {"width": 1280, "height": 800}, "dark": {"width": 320, "height": 640}}
DRESS = """(theme) => {
  document.documentElement.dataset.bsTheme = theme;
  for (const each of document.querySelectorAll("details")) each.open = true;
  for (const each of document.getAnimations()) each.cancel();
}"""


@pytest.fixture
def showroom(world, things):
    """Filled before the browser starts, whose event loop Django's database refuses to share."""
    return Showroom.of(world, things)


def inspector(showroom, browser):
    tab, noticed = showroom.window(browser, reduced_motion="reduce"), []
    tab.add_init_script(AXE)
    tab.on("pageerror", lambda error: noticed.append(error.message))
    tab.on("console", lambda note: is_violation(note) and noticed.append(note.text))

    menus_seen = set()

    def faults_of(exhibit):
        noticed.clear()
        showroom.show(tab, exhibit)
        faults = []
        for theme, size in LOOKS.items():
            tab.set_viewport_size(size)
            tab.evaluate(DRESS, theme)
            menu = theme, tab.evaluate(MENU)
            known = ["#menu a:not([aria-current])"] if menu in menus_seen else []
            if not exhibit.dialog:
                menus_seen.add(menu)
            faults += [f"{theme}: {fault}" for fault in tab.evaluate(FAULTS, known)]
        return faults + noticed

    return faults_of


def test_no_kind_of_page_has_a_fault(showroom, browser):
    faults_of, first = inspector(showroom, browser), showroom.exhibits[0]
    found = {each.name: faults for each in showroom.exhibits if (faults := faults_of(each))}
    assert not found, "\n".join(f"{name}: {faults}" for name, faults in found.items())
    assert len(showroom.exhibits) > 60

    # The same inspection does notice a field without a label, and a script that has slipped in.
    spoilt = replace(first, html=first.html.replace("</main>", "<input><script>0</script></main>"))
    unlabelled, *_others, inline = faults_of(spoilt)
    assert unlabelled.startswith("light: label:")
    assert "Content Security Policy" in inline


@pytest.fixture
def order_form(threaded_world, live_server):
    world = threaded_world
    session = world.browser(world.orderer).cookies["sessionid"].value
    cookie = {"name": "sessionid", "value": session, "url": live_server.url}
    return f"{live_server.url}/orders/new/{world.agreement.pk}/{LEASED_LINE}/", cookie


def test_an_order_is_placed_by_keyboard_alone(order_form, browser):
    url, cookie = order_form
    page = browser.new_page()
    page.set_default_timeout(PATIENCE * 1000)
    page.context.add_cookies([cookie])
    page.goto(url)

    def tab_to(selector, text=""):
        for _press in range(40):
            page.keyboard.press("Tab")
            if page.evaluate("(selector) => document.activeElement.matches(selector)", selector):
                return page.keyboard.type(text)
        pytest.fail(f"Tab does not reach {selector}.")

    tab_to(".skip-link", "\n")
    tab_to("[name=circuit]", "CDN 2 M")
    for index, exchange in enumerate(("South", "North")):
        tab_to(f"[name='ends.{index}.exchange']", exchange)
        tab_to(f"[name='ends.{index}.address']", "Via Prova 1")
        tab_to(f"[name='ends.{index}.city']", exchange)
    monthly = page.locator("[data-total=monthly]")
    expect(monthly).to_have_text("€3,390.73", timeout=PATIENCE * 1000)
    tab_to("[value=order]", "\n")
    expect(page.get_by_text("Your order is placed.")).to_be_visible(timeout=PATIENCE * 1000)
