"""A document in the form that its seller's country prescribes."""
