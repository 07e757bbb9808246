"""Runs the stages and returns the text of every generated file."""

from concurrent.futures import Executor, ProcessPoolExecutor
from pathlib import Path

from codegen import outputs, spectra, stages
from codegen.atoms import stage
from codegen.checks import require
from codegen.cores import table
from codegen.solve.core_term import TERMS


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


def _cores(folder: Path) -> dict[int, table.Element]:
    path = folder / table.FILE
    cores = table.from_json(path.read_text()) if path.exists() else {}
    require(
        cores
        and sorted(cores) == list(range(1, len(cores) + 1))
        and {len(e.parameters) for e in cores.values()} == {TERMS},
        f"{path} is incomplete, or was made for another form. Run python -m codegen.cores.fit.",
    )
    return cores


def _spectra(pool: Executor, folder: Path, recompute: list[str] | None, check: bool) -> str:
    path = folder / spectra.FILE
    stored = spectra.from_json(path.read_text()) if path.exists() else {}
    if recompute is not None:
        for isotope, fresh in spectra.solve(pool, recompute or list(spectra.shipped())).items():
            if not check:
                stored[isotope] = fresh
            elif isotope in stored:
                spectra.require_reproduced(isotope, stored[isotope], fresh)
    is_whole = {isotope: constants["n"] for isotope, constants in stored.items()} == spectra.shipped()
    require(is_whole, f"{path} is incomplete. Run python -m codegen --spectra.")
    return spectra.to_json(stored)


def generate(folder: Path, atoms: list[int] | None, isotopes: list[str] | None, check: bool) -> dict[str, str]:
    """`atoms` and `isotopes` list the ground states and the spectra to solve again: all if empty, and none if None."""
    with ProcessPoolExecutor(2) as pool:
        ions, cores = _ions(pool, folder, atoms, check), _cores(folder)
        stored_spectra = {spectra.FILE: _spectra(pool, folder, isotopes, check)}
        return outputs.render(stages.derive(pool), ions, cores) | stored_spectra
