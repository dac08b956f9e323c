"""The manual's formulas, to put digits into a theorem. Rocq checks them against its own."""

from fractions import Fraction


def maximum(name: str, d: int, n: int) -> int:
    k, r = divmod(n, d)
    if name == "f_min":
        return n * k + r * max(0, k + r + 1 - d)
    if name == "f_max":
        return n * n - k * n - k * r - r
    if name == "f_sum":
        return sum(2 * (2 * (t // n) - d + 1) * (t // d) for t in range(d * n))
    if name == "g_min":
        return n * n // 2
    if name == "g_sum":
        return (d - 1) * (n * n // 2)
    depths = (t // m for m in _halves(d) for columns in _halves(n) for t in range(columns))
    return n * (n - 1) - sum(depths)


def limits(name: str, d: int) -> dict[str, Fraction]:
    if name == "g_max":
        return {
            "B": 1 - Fraction(1, d - 1) + Fraction(1, 2 * (d - 1) ** 2),
            "C": 1 - Fraction(d, d * d - 1) if d % 2 else Fraction(d - 1, d),
        }
    both = {
        "f_min": Fraction(1, d),
        "f_max": Fraction(d - 1, d),
        "f_sum": Fraction(d * d - 1, 3),
        "g_min": Fraction(1, 2),
        "g_sum": Fraction(d - 1, 2),
    }[name]
    return {"B": both, "C": both}


def _halves(k: int) -> tuple[int, int]:
    return k // 2, (k + 1) // 2
