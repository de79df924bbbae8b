from playwright.sync_api import expect

from tests.journeys.steps import fill, press, sees, start_order

LISTS_TOO_WIDE = """async (urls) => {
  const wide = [];
  for (const url of urls) {
    const loaded = new DOMParser().parseFromString(await (await fetch(url)).text(), "text/html");
    document.querySelector("main").replaceWith(loaded.querySelector("main"));
    for (const each of document.querySelectorAll(".table-responsive:has(.record-list)")) {
      const excess = each.scrollWidth - each.clientWidth;
      if (excess > 0) wide.push(`${url} ${excess}`);
    }
  }
  return wide;
}"""


def test_search_filter_save_and_act_on_several(sign_in):
    page = sign_in("staff")
    page.keyboard.press("/")
    page.keyboard.type("ESÈMPIO ret")
    expect(page.get_by_role("option").first).to_contain_text("Esempio Reti S.r.l.")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    sees(page, "Monthly recurring revenue")

    page.goto("/queue/")
    press(page, "Filters and columns")
    page.get_by_role("combobox", name="Customer").select_option(label="Esempio Reti S.r.l.")
    sees(page, "Customer: Esempio Reti S.r.l.")
    page.get_by_role("checkbox", name="Monthly").check()
    expect(page.locator("tfoot")).to_contain_text("€")
    assert "columns=" in page.url
    page.get_by_role("checkbox", name="Tick all shown").check()
    press(page, "Assign")
    dialog = page.locator("dialog[open]")
    dialog.locator("[name=assignee]").select_option(label="Ada Modello")
    dialog.locator("[type=submit]").click()
    expect(dialog).to_contain_text("Done:")
    dialog.get_by_role("button", name="Close").click()
    expect(page.locator("tbody tr").last).to_contain_text("Ada Modello")
    press(page, "Save this view")
    dialog.get_by_label("Name").fill("Theirs")
    dialog.locator("[type=submit]").click()
    expect(page.get_by_role("link", name="Theirs")).to_have_attribute("aria-current", "true")

    page = sign_in("admin")
    page.set_viewport_size({"width": 1280, "height": 720})
    urls = set()
    for url in page.locator("#menu a").evaluate_all("links => links.map((a) => a.pathname)"):
        page.goto(url)
        urls |= {
            url,
            *page.locator(".tabs a, .hub a").evaluate_all("links => links.map((a) => a.pathname)"),
        }
    for language in ("English", "Italiano", "Français", "Polski"):
        page.goto("/")
        page.get_by_role("button", name="Ada Modello").click()
        with page.expect_navigation():
            page.get_by_role("button", name=language).click()
        assert page.evaluate(LISTS_TOO_WIDE, sorted(urls - {"/billing/"})) == [], language


def test_the_order_form_keeps_its_price_and_its_focus(sign_in):
    page = sign_in("customer")
    start_order(page, "Leased line")
    fill(page, circuit="2m", distance_km="173")
    monthly = page.locator("[data-total=monthly]")
    expect(monthly).to_be_visible()
    price = monthly.inner_text()
    page.get_by_role("link", name="Request a study").click()
    sees(page, "Request a study")
    page.go_back()
    expect(monthly).to_have_text(price)

    fill(page, distance_km="200")
    page.locator("#live-price summary").first.focus()
    expect(monthly).not_to_have_text(price)
    expect(page.locator("#live-price summary").first).to_be_focused()
