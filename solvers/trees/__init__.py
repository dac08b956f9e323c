"""Branch and bound that writes down its proof."""
