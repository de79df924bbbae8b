"""What a former system leaves open: unpaid invoices, credit and deposits."""
