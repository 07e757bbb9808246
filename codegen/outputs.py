"""What goes into generated/: each file's name and text."""

from codegen import settings
from codegen.atoms import stage
from codegen.atoms.trial_basis import FAMILIES
from codegen.cores import table as core_table
from codegen.emit import (
    c_atoms,
    c_constants,
    c_cores,
    c_formulas,
    c_functions,
    c_header,
    c_paper,
    c_tables,
    codata,
    cython,
    fortran,
    manual,
    python,
)
from codegen.functions import parameters_of, public_functions
from codegen.solve import core_term
from codegen.solve.profiles import PROFILE_LENGTH
from codegen.stages import Derived
from fockext._series import harmonics

ATOMS_FILE = "atoms.json"


def render(derived: Derived, ions: dict[int, stage.Ion], cores: dict[int, core_table.Element]) -> dict[str, str]:
    tables, paper = derived.singlet, derived.paper
    functions = public_functions(tables, paper, derived.formulas)
    ufunc_tables = [function.table for function in functions if function.table]
    free = harmonics.free_indices(settings.MAX_ORDER)
    triplet_free = harmonics.free_indices(settings.MAX_ORDER, triplet=True)
    public_sizes = {
        "triplet_free_count": len(triplet_free),
        "triplet_free_names": ", ".join(f"a{k}{l}" for k, l in triplet_free),
        "max_order": settings.MAX_ORDER,
        "free_count": len(free),
        "free_names": ", ".join(f"a{k}{l}" for k, l in free),
        "max_atom": max(ions),
        "max_l": settings.MAX_L,
        "max_d_order": settings.MAX_HARMONIC_ORDER,
        "core_max_charge": core_term.MAX_CHARGE,
        "core_max_fitted": max(cores),
        "core_terms": core_term.TERMS,
        "folded_size": sum(c_tables.padded_size(table.shape) for table in tables.values()),
    }
    wave_shapes = [*(table.shape for table in (*tables.values(), *derived.triplet.values())), *c_atoms.SHAPES]
    ufunc_shapes = [table.shape for table in ufunc_tables]
    private_sizes = {
        "ALL_SHAPES(X)": c_tables.shape_list(wave_shapes + ufunc_shapes),
        "WAVE_SHAPES(X)": c_tables.shape_list(wave_shapes),
        "UFUNC_SHAPES(X)": c_tables.shape_list(table.shape for table in ufunc_tables if parameters_of(table)),
        "SECOND_ORDER_LEVEL": tables[2, 0].shape.level,
        "CORE_FOCK_LEVEL": core_term.FOCK_SHAPE.level,
        "CORE_LEAST_CUTOFF": core_table.LEAST_CUTOFF,
        "CORE_CONFINEMENT": core_term.CONFINEMENT,
        "MAX_COMPONENTS": max(len(table.components) for table in tables.values()),
        "MAX_UFUNC_COMPONENTS": max(len(table.components) for table in ufunc_tables),
        "MAX_TABLE_SIZE": max(c_tables.padded_size(table.shape) for table in ufunc_tables),
        "SIZE_STEP": c_tables.SIZE_STEP,
        "PROFILE_LENGTH": PROFILE_LENGTH,
        "ATOM_FAMILIES": len(FAMILIES),
    }
    header = c_header.header(functions, public_sizes)
    files = {
        ATOMS_FILE: stage.to_json(ions),
        core_table.FILE: core_table.to_json(cores),
        "c/fockext.h": header,
        "c/fockext.f90": fortran.module(header),
        "c/kernels/constants.h": c_constants.constants_header(derived.constants, private_sizes, [k for k, _ in free]),
        "c/kernels/functions.h": c_functions.strided_header(functions),
        "c/kernels/formulas.h": c_formulas.kernels_header(derived.formulas),
        "c/fockext_formulas.c": c_formulas.entries_source(derived.formulas, functions),
        "../docs/formulas.md": manual.formulas_page(paper.formulas),
        "c/fockext_functions.c": c_functions.wrappers_source(functions),
        "c/fockext_coefficients.c": c_tables.coefficients_source([tables, derived.triplet], functions),
        "c/fockext_paper_pieces.c": c_paper.pieces_source(paper, functions),
        "c/fockext_paper_series.c": c_paper.series_source(paper, functions),
        "c/fockext_paper_constants.c": c_paper.constants_source(paper),
        "c/fockext_atoms.c": c_atoms.atoms_source(ions),
        "c/fockext_core_fitted.c": c_cores.cores_source(cores),
        "cython/declarations.pxi": cython.declarations(header),
        "cython/wrappers.pxi": cython.wrappers(header),
        "cython/ufuncs.pxi": cython.ufuncs(functions),
        "python/codata.py": codata.module(),
        "python/signatures.py": python.signatures_module(functions),
        "python/formulas.json": python.formulas_json(paper.formulas),
    }
    for name, in_paper in (("ufuncs", False), ("paper_ufuncs", True)):
        group = [function for function in functions if function.in_paper == in_paper]
        files |= {f"python/{name}.py": python.names_module(group), f"python/{name}.pyi": python.stub(group)}
    return files
