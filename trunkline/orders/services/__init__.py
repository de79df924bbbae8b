"""What has been delivered, with its dated versions."""
