"""Methods that move blocks: the paper's arguments and local search."""
