"""From text to a grid of exact numbers, with its titles, header and labels."""
