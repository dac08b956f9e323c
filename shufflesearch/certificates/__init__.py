"""The certificate format and its exact checker. Imports NumPy and the model, never a solver."""
