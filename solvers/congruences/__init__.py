"""Congruences (Lemma 11) that the solution of an LP breaks."""
