"""The linear programs for the limits B and C."""
