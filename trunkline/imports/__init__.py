"""One way in for spreadsheets: templates, previews, and all-or-nothing imports."""
