"""A carrier's own offers: documents of tables and formulas, run as the coded offers are.

`formulas` is the language, `document` what an offer can say, and `rules` the pure calculations.
`versions` stores and publishes documents, and `catalogue` hands them to the packages below.
"""
