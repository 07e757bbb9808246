"""Nuclear masses and physical constants, from SciPy's CODATA values and the package periodictable."""

import periodictable
from scipy.constants import value

from codegen.emit.text import notice, wrap

_LAST_CHARGE = 10
_MEASURED = {"1H": "proton", "2H": "deuteron", "3H": "triton", "3He": "helion", "4He": "alpha particle", "Mu": "muon"}
_CREDIT = (
    "The constants and the masses up to helium are from CODATA 2022. The other masses are from the atomic masses of "
    "AME 2020 (Wang et al., Chin. Phys. C 45, 030003), less the electrons and plus their binding."
)


def _nuclear_mass(Z: int, atomic_mass: float) -> float:
    """In electron masses. The electrons' binding is from the usual fit of the mass evaluations."""
    binding = 14.4381 * Z**2.39 + 1.55468e-6 * Z**5.35  # in eV
    return (
        atomic_mass / value("electron mass in u") - Z + binding / 1e6 / value("electron mass energy equivalent in MeV")
    )


def nuclei() -> dict[str, tuple[int, float]]:
    found = {"Ps": (1, 1.0)}
    for name, particle in _MEASURED.items():
        found[name] = 1 + name.endswith("He"), value(f"{particle}-electron mass ratio")
    for element in map(periodictable.elements.__getitem__, range(3, _LAST_CHARGE + 1)):
        for isotope in (isotope for isotope in element if isotope.abundance):
            found[f"{isotope.isotope}{element}"] = element.number, round(_nuclear_mass(element.number, isotope.mass), 6)
    return found


def module() -> str:
    constants = {
        "LIGHT_SPEED": value("inverse fine-structure constant"),
        "HARTREE_IN_EV": value("Hartree energy in eV"),
        "HARTREE_IN_PER_CM": value("hartree-inverse meter relationship") / 100,
        "HARTREE_IN_HZ": value("hartree-hertz relationship"),
        "BOHR_IN_M": value("Bohr radius"),
    }
    return "\n".join([
        f'"""{notice(__name__, "SciPy and periodictable")}"""\n',
        wrap(_CREDIT, "# "),
        *(f"{name} = {number!r}" for name, number in constants.items()),
        "\n# The charge, and the mass in electron masses.\nNUCLEI = {",
        *(f'    "{name}": {entry!r},' for name, entry in nuclei().items()),
        "}\n",
    ])  # fmt: skip
