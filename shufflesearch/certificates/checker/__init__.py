"""The checker: one module for each kind of proof. It imports no solver."""
