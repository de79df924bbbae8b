"""Tables as offices save them: CSV in any usual encoding and separator, xlsx, xls and ods."""
