"""Many cases at once: running them, keeping them, and testing a conjecture against them."""
