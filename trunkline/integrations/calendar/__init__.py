"""Each user’s deadlines, on a page and as a feed for their calendar."""
