"""Cost tables in each of their layouts."""
