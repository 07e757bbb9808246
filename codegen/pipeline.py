"""Runs the stages and returns the text of every generated file."""

from concurrent.futures import Executor, ProcessPoolExecutor
from pathlib import Path

from codegen import outputs, stages
from codegen.atoms import stage
from codegen.checks import require


def _ions(pool: Executor, folder: Path, recompute: list[int] | None, check: bool) -> dict[int, stage.Ion]:
    path = folder / outputs.ATOMS_FILE
    ions = stage.from_json(path.read_text()) if path.exists() else {}
    if recompute is not None:
        for z, fresh in stage.solve_ions(pool, recompute or list(stage.CHARGES), {} if check else ions).items():
            if not check:
                ions[z] = fresh
            elif z in ions:
                stage.require_reproduced(ions[z], fresh)
    require(
        sorted(ions) == list(stage.CHARGES) and all(map(stage.fits_settings, ions.values())),
        f"{path} is incomplete, or was made with other settings. Run python -m codegen --atoms.",
    )
    return ions


def generate(folder: Path, atoms: list[int] | None, check: bool) -> dict[str, str]:
    """`atoms` lists the ions to solve again: all if it is empty, and none if it is None."""
    with ProcessPoolExecutor(2) as pool:
        ions = _ions(pool, folder, atoms, check)
        return outputs.render(stages.derive(pool), ions)
