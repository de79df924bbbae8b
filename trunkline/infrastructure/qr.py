import segno


def qr_svg(text: str) -> str:
    """Black on white with its quiet zone, and at the error level that SEPA's code prescribes."""
    code = segno.make_qr(text, error="M", boost_error=False, encoding="utf-8")
    drawing = code.svg_inline(light="#fff", omitsize=True, svgclass=None, lineclass=None)
    return drawing.replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1)
