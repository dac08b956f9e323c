"""What the commands print, for each class that the API returns."""
