"""Delivering an order, and carrying out its items."""
