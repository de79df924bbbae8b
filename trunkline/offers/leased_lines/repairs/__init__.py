"""Repair times and availability."""
