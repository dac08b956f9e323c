"""What every method uses: the search in hand, matchings and helper processes."""
