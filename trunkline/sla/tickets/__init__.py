"""Fault tickets and their repair clocks."""
