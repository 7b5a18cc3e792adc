"""Round to significant digits."""


def significant(value: float, digits: int) -> float:
    """Round a value; written with `:g`, 1234 to three digits is then 1230 and not 1.23e+03."""
    return float(f"{value:.{digits}g}")
