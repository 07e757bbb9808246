"""The constants of the spectra that ship. The last digits depend on the BLAS, so they are kept in generated/."""

import json
from concurrent.futures import Executor

import scipy.linalg  # noqa: F401 (its own BLAS must be loaded to be limited)
from scipy.constants import value
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from codegen.checks import require, require_small
from codegen.emit import codata
from fockext._spectrum.solve import Constants, constants_of
from fockext._states.sector import terms_through

FILE = "python/spectra.json"

_TOLERANCE = 1e-7  # between two runs, of a constant or of 1
_BETHE_TOLERANCE = 1e-5


def shipped() -> dict[str, int]:
    """The highest n of each isotope."""
    return {"4He": 5, "3He": 5} | {isotope: 2 for Z, isotope in codata.main_isotopes().items() if Z > 2}


def _solve(isotope: str) -> Constants:
    with threadpool_limits(1):
        terms = terms_through(shipped()[isotope])
        return constants_of(*codata.nuclei()[isotope], terms, value("electron mag. mom. anomaly"))


def solve(pool: Executor, isotopes: list[str]) -> dict[str, Constants]:
    require(set(isotopes) <= shipped().keys(), f"The spectra that ship are those of {', '.join(shipped())}.")
    return dict(zip(isotopes, tqdm(pool.map(_solve, isotopes), "spectra", len(isotopes), disable=None), strict=True))


def require_reproduced(isotope: str, stored: Constants, fresh: Constants) -> None:
    for old, new in ((stored["terms"], fresh["terms"]), (stored["dipoles"], fresh["dipoles"])):
        for term, constants in new.items():
            require(constants.keys() == old[term].keys(), f"The stored constants of {isotope} {term} are out of date.")
            for name, x in constants.items():
                limit = _BETHE_TOLERANCE if name == "bethe" else _TOLERANCE * max(abs(x), 1)
                require_small(f"The change in the stored {name} of {isotope} {term}", abs(x - old[term][name]), limit)


def to_json(spectra: dict[str, Constants]) -> str:
    lines = ",\n".join(f"{json.dumps(isotope)}: {json.dumps(spectra[isotope])}" for isotope in shipped())
    return f'{{"generator": "python -m codegen --spectra (codegen/spectra.py)", "isotopes": {{\n{lines}\n}}}}\n'


def from_json(text: str) -> dict[str, Constants]:
    return json.loads(text)["isotopes"]
