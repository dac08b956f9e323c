"""Sheets of xlsx, xls and ods workbooks."""
