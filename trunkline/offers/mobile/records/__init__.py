"""Raw usage records: their format, and finding out in bulk what each is."""
