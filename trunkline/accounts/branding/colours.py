"""Shades of a provider's colour in which text stays readable (WCAG 2, contrast ratio)."""

from typing import NamedTuple

Rgb = tuple[int, ...]

_BLACK, _WHITE = (0, 0, 0), (255, 255, 255)
# The lightest surface of the dark theme.
_DARK = (51, 51, 51)
# AA asks for 4.5. The rest is for tinted and off-white surfaces.
_CONTRAST = 5.5


class Shades(NamedTuple):
    """`ink` is for text on white and under white text, `glow` for text on a dark surface."""

    ink: str
    glow: str
    tint: str

    @classmethod
    def of(cls, colour: str) -> "Shades":
        rgb = tuple(bytes.fromhex(colour.removeprefix("#")))
        ink, glow = _readable(rgb, _WHITE, _BLACK), _readable(rgb, _DARK, _WHITE)
        return cls(*(f"#{bytes(each).hex()}" for each in (ink, glow, _mixed(rgb, _WHITE, 90))))


def _readable(colour: Rgb, on: Rgb, towards: Rgb) -> Rgb:
    shades = (_mixed(colour, towards, percent) for percent in range(101))
    return next(shade for shade in shades if _contrast(shade, on) >= _CONTRAST)


def _mixed(colour: Rgb, other: Rgb, percent: int) -> Rgb:
    return tuple(a + (b - a) * percent // 100 for a, b in zip(colour, other, strict=True))


def _contrast(one: Rgb, other: Rgb) -> float:
    darker, lighter = sorted(map(_luminance, (one, other)))
    return (lighter + 0.05) / (darker + 0.05)


def _luminance(colour: Rgb) -> float:
    shares = (channel / 255 for channel in colour)
    red, green, blue = (s / 12.92 if s <= 0.04045 else ((s + 0.055) / 1.055) ** 2.4 for s in shares)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue
