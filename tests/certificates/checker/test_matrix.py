from fractions import Fraction

import shufflesearch as ss


def test_a_matrix_proof_does_not_survive_the_last_digit():
    certificate = ss.solve(tensor=[[0.1, 0.2], [0.2, 0.3 + 1e-16]]).certificate.to_json()
    certificate["tensor"][1] = str(Fraction(2, 10) + Fraction(1, 10**16) + Fraction(1, 10**60))
    assert not ss.verify(certificate)
