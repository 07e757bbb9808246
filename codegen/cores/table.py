"""The fitted parameters, as they are kept in generated/cores.json."""

import json
from dataclasses import asdict, dataclass

FILE = "cores.json"
LEAST_CUTOFF = 1e-6  # at which a nucleus has no term


@dataclass(frozen=True)
class Element:
    z: int
    cutoff: float
    parameters: list[float]
    gains: dict[str, float]  # for each cutoff that was tried, on samples outside the fit
    made_by: dict[str, str]  # the commit, the command and the versions; the fit is random, and the repair may change


def to_json(elements: dict[int, Element]) -> str:
    lines = ",\n".join(json.dumps(asdict(elements[z])) for z in sorted(elements))
    return f'{{"generator": "python -m codegen.cores.fit", "elements": [\n{lines}\n]}}\n'


def from_json(text: str) -> dict[int, Element]:
    return {record["z"]: Element(**record) for record in json.loads(text)["elements"]}
