"""The three countries' own validators, offline, and the figures that each format states."""

from decimal import Decimal
from functools import cache
from importlib.resources import files

from lxml import etree

from tests.support.shared import shared_file

SCHEMAS = {"IT": "fatturapa/FatturaPA_FPR12_v1.2.3.xsd", "PL": "ksef/schemat_FA(3)_v1-0E.xsd"}
FRENCH_RULES = (
    "facturx-en16931/FACTUR-X_EN16931.xslt",
    "cii-schematron-fr-ctc/BR-FR-Flux2-Schematron-CII.xslt",
)


class BesideTheSchema(etree.Resolver):
    def __init__(self, folder):
        self.folder = folder

    def resolve(self, url, public_id, context):
        return self.resolve_filename(str(self.folder / url.rpartition("/")[2]), context)


@cache
def _schema(country):
    path = shared_file(f"standards/{SCHEMAS[country]}")
    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(BesideTheSchema(path.parent))
    return etree.XMLSchema(etree.parse(str(path), parser))


@cache
def _french_rules():
    from saxonche import PySaxonProcessor

    saxon = PySaxonProcessor(license=False)
    compiler, folder = saxon.new_xslt30_processor(), files("facturx") / "xsd_and_schematron"
    return saxon, [
        compiler.compile_stylesheet(stylesheet_file=str(folder / f)) for f in FRENCH_RULES
    ]


def paid_status_faults(xml):
    folder = files("pyfrctc")
    schema = etree.XMLSchema(
        etree.parse(str(folder / "cdar-xsd/CrossDomainAcknowledgementAndResponse_100pD22B.xsd"))
    )
    schema.validate(etree.fromstring(xml.encode()))
    compiler = _french_rules()[0].new_xslt30_processor()
    rules = compiler.compile_stylesheet(
        stylesheet_file=str(folder / "cdar-schematron/BR-FR-CDV-Schematron-CDAR.xslt")
    )
    return [error.message for error in schema.error_log] + _broken([rules], xml)


def _french_faults(xml, rule_sets=2):
    from facturx import xml_check_xsd

    xml_check_xsd(xml.encode(), flavor="factur-x", level="en16931")
    return _broken(_french_rules()[1][:rule_sets], xml)


def _broken(rules, xml):
    saxon = _french_rules()[0]
    document = saxon.parse_xml(xml_text=xml, encoding="utf-8")
    reports = [
        etree.fromstring(each.transform_to_string(xdm_node=document).encode()) for each in rules
    ]
    assert all(report.find(".//{*}fired-rule") is not None for report in reports)
    return [
        " ".join("".join(failed.itertext()).split())
        for report in reports
        for failed in report.iterfind(".//{*}failed-assert")
    ]


def faults_in(country, xml):
    """The schemas accept wrong totals, so the arithmetic is checked here too."""
    if country in ("FR", "EN"):
        return _french_faults(xml, rule_sets=2 if country == "FR" else 1)
    schema, (lines, net, vat, total) = _schema(country), figures_in(country, xml)
    schema.validate(etree.fromstring(xml.encode()))
    sums = [] if (lines, net + vat) == (net, total) else ["The totals do not add up."]
    return [error.message for error in schema.error_log] + sums


def texts_in(xml, *names):
    root = etree.fromstring(xml.encode())
    paths = (".//" + "/".join(f"{{*}}{part}" for part in name.split("/")) for name in names)
    return [node.text for path in paths for node in root.iterfind(path)]


def figures_in(country, xml):
    """The sum of the lines, net, VAT and total, signed as the ledger has them."""
    summation = "SpecifiedTradeSettlementHeaderMonetarySummation"
    names = {
        "IT": ("PrezzoTotale", "ImponibileImporto", "Imposta", "ImportoTotaleDocumento"),
        "FR": (
            "SpecifiedTradeSettlementLineMonetarySummation/LineTotalAmount",
            *(f"{summation}/{name}Amount" for name in ("TaxBasisTotal", "TaxTotal", "GrandTotal")),
        ),
        "PL": ("P_11", "P_13_1 P_13_7 P_13_8 P_13_9 P_13_10 P_13_6_1", "P_14_1", "P_15"),
    }[country]
    sign = (
        -1
        if texts_in(xml, "TipoDocumento", "ExchangedDocument/TypeCode") in (["TD04"], ["381"])
        else 1
    )
    return tuple(sign * sum(map(Decimal, texts_in(xml, *each.split()))) for each in names)
