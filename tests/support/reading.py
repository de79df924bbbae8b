"""Reading what the product puts out."""

import re
from concurrent.futures import ThreadPoolExecutor
from html import unescape
from io import BytesIO
from threading import Barrier

from django.db import connection
from django.utils.html import strip_tags
from pypdf import PdfReader


def pdf_text(content):
    return " ".join(
        " ".join(page.extract_text() for page in PdfReader(BytesIO(content)).pages).split()
    )


def page_text(response):
    assert response.status_code == 200
    return " ".join(unescape(strip_tags(response.content.decode())).split())


def spaced_text(response):
    """With a space between neighbouring cells and the like."""
    assert response.status_code == 200
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", response.text)).split())


def pages_of_the_menu(browser):
    """Those of its entries, and those that *Offers* and *Settings* lead to."""
    pages = " ".join(browser.get(url).text for url in ("/offers/", "/settings/"))
    return set(re.findall(r'class="(?:nav-link|list-group-item [^"]*)" href="([^"]+)"', pages))


def at_once(*calls):
    """Start each call in a thread of its own at the same moment; return results or errors."""
    gate = Barrier(len(calls))

    def run(call):
        gate.wait()
        try:
            return call()
        except Exception as error:
            return error
        finally:
            connection.close()

    with ThreadPoolExecutor(len(calls)) as threads:
        return list(threads.map(run, calls))
