from playwright.sync_api import expect

from tests.journeys.steps import fill_dialog, move_clock, press, run_billing, sees


def test_from_a_fault_to_the_set_off_on_an_invoice(sign_in, installation):
    customer, staff = sign_in("customer"), sign_in("staff")
    customer.goto("/services/?q=MI-RO-155M")
    customer.locator("tbody a").click()
    sees(customer, "Downtime left")
    fill_dialog(customer, "Report a fault", description="No light on the optical port")
    sees(customer, "Your ticket is TKT-")
    reference = customer.get_by_role("heading", level=1).inner_text()

    staff.goto("/board/")
    press(staff, reference)
    fill_dialog(staff, "Stop the clock", note="Nobody at the gate")
    sees(staff, "Clock stopped")
    assert installation.mail_with("Nobody at the gate")
    move_clock(staff, "An hour", "An hour", "An hour")
    fill_dialog(staff, "Restart the clock")
    move_clock(staff, "An hour", "An hour")
    fill_dialog(staff, "Restore", cause="provider", diagnosis="A new patch cord")
    sees(staff, "On time")

    customer.reload()
    fill_dialog(customer, "Contest a stop", reason="The gate was manned")
    staff.reload()
    fill_dialog(staff, "Review a stop", decision="withdrawn", reason="The log agrees")

    # Five hours against 4.5 cost 25% of 2 x 4,342.50 + 477 km x 7.60 + 44,676.60.
    customer.reload()
    expect(customer.locator(".clock-line .time-late")).to_have_count(1)
    press(customer, "It works again")
    press(customer, "Claim")
    sees(customer, "The customer claims €14,246.70.")
    staff.goto(customer.url)
    press(staff, "Approve")
    run_billing(staff)

    customer.goto("/invoices/?kind=invoice&q=CD-0417")
    customer.locator("tbody a").first.click()
    sees(customer, "-€14,246.70")
