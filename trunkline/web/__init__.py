"""What all pages and endpoints share: frames, forms, tables and the API's plumbing."""
