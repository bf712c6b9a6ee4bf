"""What a gate means, in a statement or in a formula: the numbers of failed inputs at which it fails."""

from faultlens.syntax.keywords import SPARE_GATES

# The gates that fail only when all inputs do. For the dynamic ones, this ignores the order of failures.
_NEEDING_ALL = {"and", "pand", *SPARE_GATES}


def failing_counts(operator: str, inputs: int, comparison: str = ">=", k: int = 0) -> range:
    if operator == "vote":
        least = {">=": k, "==": k, ">": k + 1}.get(comparison, 0)
        return range(least, {"<": k, "<=": k + 1, "==": k + 1}.get(comparison, inputs + 1))
    if operator == "xor":
        return range(1, inputs + 1, 2)
    if operator in ("not", "nor", "nand"):
        return range(inputs if operator == "nand" else 1)
    return range(inputs if operator in _NEEDING_ALL else 1, inputs + 1)


def compare(left: float, comparison: str, right: float) -> bool:
    return ("<" if left < right else ">" if left > right else "=") in comparison
