"""Factur-X's container: a PDF/A-3 that holds the invoice's XML and says so in its metadata."""

from typing import Any

FILENAME = "factur-x.xml"

_NAMESPACE = "urn:factur-x:pdfa:CrossIndustryDocument:invoice:1p0#"
_PROPERTIES = {
    "DocumentType": ("INVOICE", "The kind of document"),
    "DocumentFileName": (FILENAME, "The name of the embedded XML"),
    "Version": ("1.0", "The version of the XML schema"),
    "ConformanceLevel": ("EN 16931", "The profile of the embedded XML"),
}


def pdf_options(xml: str) -> dict[str, object]:
    """For WeasyPrint, which must also be given `finish` as its finisher."""
    from weasyprint import Attachment

    attachment = Attachment(
        string=xml.encode(), name=FILENAME, description="Factur-X", relationship="Alternative"
    )
    return {"pdf_variant": "pdf/a-3b", "attachments": [attachment]}


def finish(document: object, pdf: Any) -> None:
    # WeasyPrint lists the file twice, and would put further metadata in a second rdf:RDF.
    pdf.catalog["AF"][:] = dict.fromkeys(pdf.catalog["AF"])
    for part in pdf.objects:
        extra = getattr(part, "extra", {})
        if extra.get("Type") == "/Metadata":
            end = b"</rdf:RDF>"
            part.stream = [part.stream[0].replace(end, _metadata().encode() + end)]
            part.compress = False
        elif extra.get("Type") == "/EmbeddedFile":
            extra["Subtype"] = "/text#2Fxml"


def _metadata() -> str:
    """PDF/A allows a property of one's own only together with its description."""
    values = "".join(f"<fx:{name}>{value}</fx:{name}>" for name, (value, _) in _PROPERTIES.items())
    described = "".join(
        f'<rdf:li rdf:parseType="Resource"><pdfaProperty:name>{name}</pdfaProperty:name>'
        "<pdfaProperty:valueType>Text</pdfaProperty:valueType>"
        "<pdfaProperty:category>external</pdfaProperty:category>"
        f"<pdfaProperty:description>{meaning}</pdfaProperty:description></rdf:li>"
        for name, (_, meaning) in _PROPERTIES.items()
    )
    return (
        f'<rdf:Description rdf:about="" xmlns:fx="{_NAMESPACE}">{values}</rdf:Description>'
        '<rdf:Description rdf:about=""'
        ' xmlns:pdfaExtension="http://www.aiim.org/pdfa/ns/extension/"'
        ' xmlns:pdfaSchema="http://www.aiim.org/pdfa/ns/schema#"'
        ' xmlns:pdfaProperty="http://www.aiim.org/pdfa/ns/property#">'
        '<pdfaExtension:schemas><rdf:Bag><rdf:li rdf:parseType="Resource">'
        "<pdfaSchema:schema>Factur-X PDFA Extension Schema</pdfaSchema:schema>"
        f"<pdfaSchema:namespaceURI>{_NAMESPACE}</pdfaSchema:namespaceURI>"
        "<pdfaSchema:prefix>fx</pdfaSchema:prefix>"
        f"<pdfaSchema:property><rdf:Seq>{described}</rdf:Seq></pdfaSchema:property>"
        "</rdf:li></rdf:Bag></pdfaExtension:schemas></rdf:Description>"
    )
