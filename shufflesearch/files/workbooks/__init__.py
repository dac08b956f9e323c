"""Sheets of xlsx, xls and ods workbooks."""

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
"""How a zipped workbook begins, and an old binary one."""
