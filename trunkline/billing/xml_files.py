"""XML that people upload, such as a bank's statement or a platform's receipt."""

from django.utils.translation import gettext as _
from lxml import etree

from trunkline.core.errors import InvalidInput


def parsed_xml(content: bytes) -> etree._Element:
    """No entity is read, and nothing is fetched."""
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True)
    try:
        root = etree.fromstring(content.lstrip(), parser)
    except etree.XMLSyntaxError as error:
        message = _("The XML is broken in line %(line)s. Download it again.")
        raise InvalidInput(message % {"line": error.lineno}, field="file") from None
    if root.getroottree().docinfo.doctype:
        raise InvalidInput(_("This file must have no DOCTYPE."), field="file")
    return root
