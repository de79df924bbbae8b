"""The end of a term: who is reminded of it, how it is renewed, and ending services together."""
