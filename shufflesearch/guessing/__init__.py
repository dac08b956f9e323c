"""From the terms of a sequence to a formula: fitting it, writing it, and its series."""
