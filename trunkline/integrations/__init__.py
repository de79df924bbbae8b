"""What customers' own systems plug into: webhooks and calendar feeds."""
