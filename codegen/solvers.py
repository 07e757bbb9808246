"""The package's own solvers. They are loaded by path, since fockext cannot be imported before codegen has run."""

import importlib
import importlib.util
import sys
from pathlib import Path
from typing import Any

_NAME, _FOLDER = "_fockext_solvers", Path(__file__).parents[1] / "fockext" / "_solvers"


def _load(module: str) -> Any:
    if _NAME not in sys.modules:
        spec = importlib.util.spec_from_file_location(_NAME, _FOLDER / "__init__.py")
        assert spec
        sys.modules[_NAME] = importlib.util.module_from_spec(spec)
    return importlib.import_module(f"{_NAME}.{module}")


balls, bound_state, harmonics, recurrence, sphere = map(
    _load, ("balls", "bound_state", "harmonics", "recurrence", "sphere")
)
