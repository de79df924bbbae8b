"""Things that people do on many pages."""

from playwright.sync_api import expect

from tests.support.servers import PATIENCE, wait_for


def press(page, name):
    """The one button or link in the page's content with this name."""
    main = page.get_by_role("main")
    button = main.get_by_role("button", name=name, exact=True)
    button.or_(main.get_by_role("link", name=name, exact=True)).click()


def start_order(page, product):
    press(page, "New order")
    page.get_by_role("main").get_by_text(product, exact=True).click()


def fill(page, **fields):
    for name, value in fields.items():
        control = page.get_by_role("main").locator(f"[name='{name}']")
        if control.evaluate("control => control.tagName") == "SELECT":
            control.select_option(value)
        else:
            control.fill(value)


def fill_dialog(page, name, /, **fields):
    """Open an action's dialog, fill its fields by name, and confirm."""
    press(page, name)
    dialog = page.locator("dialog[open]")
    for field, value in fields.items():
        control = dialog.locator(f"[name={field}]").first
        if control.get_attribute("type") == "radio":
            dialog.locator(f"[name={field}][value={value}]").check()
        elif control.get_attribute("type") == "file":
            control.set_input_files(value)
        elif control.evaluate("control => control.tagName") == "SELECT":
            control.select_option(value)
        else:
            control.fill(value)
    with page.expect_navigation():
        dialog.locator("[type=submit]").click()


def import_file(page, confirm_label, *lines):
    """As an Italian office saves it. Ends on the page of what the file made."""
    content = "\r\n".join(lines).encode("cp1252")
    page.locator("[name=file]").set_input_files(
        {"name": "file.csv", "mimeType": "text/csv", "buffer": content}
    )
    for name in ("Check the file", confirm_label, "See the result"):
        press(page, name)


def move_clock(page, *jumps):
    for jump in jumps:
        page.get_by_role("button", name="Demo clock").click()
        with page.expect_navigation():
            page.get_by_role("button", name=jump, exact=True).click()


def sees(page, text):
    expect(page.get_by_role("main")).to_contain_text(text)


def sees_soon(page, text):
    """Once the worker has done it."""
    wait_for(lambda: page.reload() and text in page.get_by_role("main").inner_text())


def run_billing(page, provider="Telefonia Immaginaria"):
    page.goto("/billing/")
    page.locator("section", has_text=provider).get_by_role("button", name="Issue").click()
    sees(page, "issued.")


def join(browser, installation, link, username, **more):
    page = browser.new_context(base_url=installation.url).new_page()
    page.context.set_default_timeout(PATIENCE * 1000)
    page.goto(link)
    fill(page, name=username.title(), username=username, password="a long passphrase", **more)
    page.locator("main [type=submit]").click()
    sees(page, "What needs you now")
    return page


def take_step(page, name):
    page.locator("#next-step").get_by_role("link", name=name).click()


def paste_cells(page, text):
    """Into the first cell of the editor's grid, as from a spreadsheet."""
    paste = """(cell, text) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text/plain", text);
        cell.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
    }"""
    page.locator(".cell-grid input").first.evaluate(paste, text)


def add(page, section, **fields):
    """Begin a part of an offer, in the editor."""
    press(page, f"Add : {section}")
    fill(page, **fields)
