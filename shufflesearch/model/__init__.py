"""The problem and its parts: shuffles, objectives, constraints and limits on size."""
