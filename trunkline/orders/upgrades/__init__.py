"""The version of what each offer stores as JSON, and the way from one version to the next."""
