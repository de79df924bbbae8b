"""Rack space in the Nowhere Data Centre: an invented offer, as small as one can be."""
