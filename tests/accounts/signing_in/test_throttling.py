import time

from tests.support.reading import page_text
from tests.support.signing_in import is_signed_in, sign_in

TOO_MANY = "Too many failed login attempts"


def test_five_wrong_passwords_lock_the_account_for_five_minutes(world, monkeypatch):
    names = ["staff", "STAFF", "staff@people.example", "staff", "Staff@People.example"]
    for number, name in enumerate(names):
        where = {
            "REMOTE_ADDR": f"127.0.1.{number}",
            "HTTP_HOST": ("localhost", "testserver")[number % 2],
        }
        assert TOO_MANY not in page_text(sign_in(name, "wrong", **where)[1])
    browser, page = sign_in("staff")
    assert TOO_MANY in page_text(page)
    assert not is_signed_in(browser)
    assert is_signed_in(sign_in("viewer")[0])
    later = time.time() + 301
    monkeypatch.setattr(time, "time", lambda: later)
    assert is_signed_in(sign_in("staff")[0])


def test_a_name_that_is_nobodys_is_answered_in_the_same_way():
    pages = [
        [page_text(sign_in(name, "wrong", REMOTE_ADDR=address)[1]) for _attempt in range(6)]
        for name, address in (("staff", "127.0.1.1"), ("nobody", "127.0.1.2"))
    ]
    assert pages[0] == pages[1]


def test_behind_a_proxy_each_visitor_has_their_own_count(settings):
    settings.ALLAUTH_TRUSTED_PROXY_COUNT = 1
    for number in range(10):
        # The proxy adds the last address. Whatever stands before it is the visitor's own claim.
        sign_in(f"guess{number}", "wrong", HTTP_X_FORWARDED_FOR=f"127.0.2.{number}, 127.0.1.1")
    assert not is_signed_in(sign_in("staff", HTTP_X_FORWARDED_FOR="127.0.1.1")[0])
    assert is_signed_in(sign_in("staff", HTTP_X_FORWARDED_FOR="127.0.1.2")[0])
