"""The tests and the agreed date that put an LPSS into service (§4)."""
