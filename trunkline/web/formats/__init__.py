"""Django's own localisation stays neutral, so that no SVG or URL gets a decimal comma.

What people read is written by `core.formatting`.
"""
