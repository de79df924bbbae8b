"""A provider's name, logo, colour and terms, on the portal, its mail and its documents."""
