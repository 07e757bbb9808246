"""How a stage refuses to pass on a bad result."""


class CodegenError(Exception):
    """A derivation failed, or a result missed its tolerance."""


def require(condition: object, message: str) -> None:
    if not condition:
        raise CodegenError(message)


def require_small(what: str, error: float, limit: float, advice: str = "") -> None:
    require(error <= limit, f"{what} is {error:.2g}, above the limit of {limit:.2g}. {advice}".strip())
