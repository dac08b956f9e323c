"""Ways to show results. A view computes nothing that a result claims."""
