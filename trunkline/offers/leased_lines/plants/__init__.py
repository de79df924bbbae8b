"""A plant (impianto) is what one first order builds: sites, and the flows between them.

A point-to-point circuit, a multipoint circuit and an RPV-D are all plants. Every order turns one
plant into another, and the difference gives its items.
"""
