"""Uploaded pictures. Each is drawn anew, so nothing but its pixels is kept."""

import hashlib
from io import BytesIO
from typing import IO

from django.utils.translation import gettext as _

from trunkline.core.errors import InvalidInput
from trunkline.infrastructure.models import Picture

MOST_MEGABYTES, MOST_MEGAPIXELS = 2, 16
KEPT_SIZE = (720, 240)


def store_picture(file: IO[bytes], field: str) -> str:
    """Its name."""
    content = _redrawn(file.read(MOST_MEGABYTES * 2**20 + 1), field)
    name = hashlib.sha256(content).hexdigest()[:20]
    Picture.objects.get_or_create(name=name, defaults={"content": content})
    return name


def picture_named(name: str) -> bytes | None:
    picture = Picture.objects.filter(name=name).first()
    return bytes(picture.content) if picture else None


def _redrawn(content: bytes, field: str) -> bytes:
    # Imported late: few processes ever need it.
    from PIL import Image, ImageOps

    limits = {"mb": MOST_MEGABYTES, "pixels": MOST_MEGAPIXELS}
    too_large = _("A picture is limited to %(mb)s MB and %(pixels)s megapixels.") % limits
    if len(content) > MOST_MEGABYTES * 2**20:
        raise InvalidInput(too_large, field=field)
    try:
        opened = Image.open(BytesIO(content), formats=("PNG", "JPEG", "WEBP"))
        if opened.width * opened.height > MOST_MEGAPIXELS * 10**6:
            raise InvalidInput(too_large, field=field)
        # WeasyPrint tells Pillow to put up with files that are cut short.
        opened.verify()
        if opened.format == "JPEG" and b"\xff\xd9" not in content:
            raise ValueError("It has no end.")
        picture = ImageOps.exif_transpose(Image.open(BytesIO(content))).convert("RGBA")
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        raise InvalidInput(too_large, field=field) from None
    except (OSError, IndexError, SyntaxError, ValueError):
        message = _("This is no PNG, JPEG or WebP picture. Export an SVG as PNG first.")
        raise InvalidInput(message, field=field) from None
    picture.thumbnail(KEPT_SIZE)
    picture.info.clear()
    picture.save(drawn := BytesIO(), "PNG", optimize=True)
    return drawn.getvalue()
