"""A provider's name, logo, colour and terms on a mail."""

import re
from email.utils import formataddr, parseaddr

from django.conf import settings
from django.core.mail import EmailMultiAlternatives
from django.template.loader import render_to_string
from django.urls import reverse

from trunkline.accounts.models import Provider


def put_on_letterhead(message: EmailMultiAlternatives, provider: Provider) -> None:
    name, address = parseaddr(message.from_email)
    # A name that the installation has set for its sender stays.
    if name in ("", "Trunkline") and address.isascii():
        message.from_email = formataddr((" ".join(provider.name.split()), address))
    if provider.logo or provider.colour:
        # Every other part is a link, and only ours: what users typed stays text.
        parts = re.split(rf"({re.escape(settings.SITE_URL)}/\S*)", str(message.body).strip())
        logo = provider.logo and settings.SITE_URL + reverse("brand-logo", args=[provider.logo])
        context = {"provider": provider, "parts": parts, "logo": logo}
        message.attach_alternative(render_to_string("activity/letter.html", context), "text/html")
    if provider.terms_of_sale:
        message.body = f"{str(message.body).rstrip()}\n\n-- \n{provider.terms_of_sale}\n"
