"""What those who run the portal watch: probes, metrics, request logs and the jobs page."""
