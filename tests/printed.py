"""The paper's formulas and tables as it prints them, misprints included. They are expected values and nothing else."""

import sympy as sp
from sympy import Catalan as G
from sympy import Rational as Q
from sympy import atan, cos, csc, log, pi, sin, sqrt, tan

from fockext.symbolic import E, Z, alpha, theta, varsigma, xi

rho = sp.Symbol("rho", positive=True)
y, B, C = sin(alpha), pi - 2, (pi - 2) * (5 * pi - 14)

# fmt: off
COEFFICIENTS = {
    "psi10": -Z * varsigma + xi / 2,
    "psi21": -Z * B / (3 * pi) * y * cos(theta),
    "psi31": Z * B / (36 * pi) * (6 * Z * varsigma * y * cos(theta) - xi * (6 - 5 * xi**2)),
    "psi42": C / (180 * pi**2) * Z**2 * (1 - 2 * y**2 * sin(theta) ** 2),
}

# The right-hand side and the solution.
TABLE_1 = {
    "psi10_0": (-2 / xi, xi / 2),
    "psi31_1": (2 * B / (3 * pi) * (1 / xi - xi), B / (36 * pi) * (5 * xi**2 - 6) * xi),
    "psi30_0": (E * xi + (2 * E - 1) / (6 * xi), xi * ((1 - 2 * E) / 24 + (E - 2) / 72 * xi**2)),
    "psi30_1a": (-5 * B / (3 * pi) * xi, 5 * B / (72 * pi) * xi**3),
    "psi30_2a": (-Q(2, 3) * (2 * xi + 1 / xi), xi * (1 - xi**2 / 3) / 6),
    "psi41_1": (B / (18 * pi) * (6 * (1 - 2 * E) + (12 * E - 5) * xi**2),
                B / (2880 * pi) * (3 * (32 * E - 15) - 8 * (12 * E - 5) * xi**2)),
    "psi30_1b": (varsigma / 3 * ((1 - 2 * E) / y + 2 * (1 - 3 * E)), varsigma / 36 * (4 * E - 1 + (E - 1) * y)),
    "psi30_3": (Q(2, 3) * (2 / y + 3) * varsigma, -(2 + 5 * y) * varsigma / 36),
    "psi41_2b": (2 * C / (45 * pi**2) * (3 - 4 * y**2),
                 C / (540 * pi**2) * csc(alpha) * (alpha * cos(3 * alpha) - sin(3 * alpha) / 6)),
    "psi41_3": (B / (3 * pi) * (2 + tan(alpha / 2) + 1 / tan(alpha / 2)) * y * cos(theta),
                -B / (120 * pi) * (4 + 5 * y) * y * cos(theta)),
}

# Those with rho hold for alpha <= pi/2.
IN_THE_TEXT = {
    "psi30_1c": 25 * B / (144 * pi) * (
        xi * (3 - 5 * xi**2) / 6 + (4 * xi**4 - 10 * xi**2 + 5) * sp.acos(xi / sqrt(2)) / (5 * sqrt(2 - xi**2))),
    "psi30_2b": B * (1 + rho**2) ** Q(-3, 2) / (288 * pi * rho**2) * cos(theta) * (
        alpha - 2 * rho + 14 * alpha * rho**2 - 35 * rho**3 * (pi - alpha + 2) - 35 * rho**4 * (alpha + 2)
        + (14 * rho**5 + rho**7) * (pi - alpha) - 2 * rho**6),
    "psi41_2c": -C / (8640 * pi**2) * y**2 * sp.legendre(2, cos(theta)) * (Q(187, 15) + (
        alpha * (rho**2 - 1) * (3 * rho**8 + 28 * rho**6 + 178 * rho**4 + 28 * rho**2 + 3)
        + 6 * rho * (rho**8 + 8 * rho**6 + 8 * rho**2 + 1)) / (4 * rho**5)),
    "F21": (14 - 48 * G + pi * (1 + 12 * log(2))) / (72 * pi),
    "F40": -B / (8100 * pi**2) * (5 * pi * (15 * log(2) - 16) + 247 - 300 * G),
    "F42": -B / (113400 * pi**2) * (5 * pi * (840 * log(2) + 109) + 4592 - 16800 * G),
    "a21_series_form": Z * (pi + 4) / (9 * pi),
}


def _dilogarithms(angle):
    return sp.polylog(2, sp.exp(sp.I * angle), evaluate=False) + sp.polylog(2, -sp.exp(-sp.I * angle), evaluate=False)


# The dilogarithm form of psi_20, which the paper quotes from Gottschalk and Maslen.
x, beta, gamma = cos(alpha), sp.asin(y * cos(theta)), xi * sqrt(2 - xi**2)
PSI20 = (1 - 2 * E) / 12 + Z**2 * (y / 2 + Q(1, 3)) + Z / (6 * pi) * (
    -2 * pi * y * cos(theta) * log(varsigma + xi) + pi * x * log((x + varsigma * xi) ** 2 / (varsigma**2 * (gamma + x)))
    + gamma * (2 * beta + pi) + pi * (y - 4 * varsigma * xi)
    + x * beta * (log((gamma - x) / (gamma + x)) + sp.I * (2 * alpha - pi))
    + x * alpha * log((1 + cos(theta)) / (1 - cos(theta)))
    + sp.I * x * (_dilogarithms(alpha - beta) - _dilogarithms(alpha + beta)))

SERIES = {
    ("sigma", 0): ((2 * y - 1 / y) * alpha + cos(alpha) * (1 + 2 * log(cos(alpha) + 1)) - y - 2) / 12,
    ("sigma", 1): ((rho**-3 + 9 / rho - 9 * rho - rho**3) * atan(rho) - rho**-2 - rho**2 - pi - Q(8, 3) + 16 * G)
        / (24 * pi) - rho * (rho**2 - 6 * rho + 3) / 72 + log((1 + rho**2) / 4) / 6,
    ("tau", 0): B / (108 * pi * (rho**2 + 1) ** 2) * (
        (19 * rho**5 + 75 * rho**4 - 60 * rho**3 + 30 * rho**2 + 45 * rho - 45) / 15
        + (rho**5 - 15 * rho**3 + 15 * rho - 1 / rho) * atan(rho)
        + (3 * rho**4 - 10 * rho**2 + 3) * (247 / (75 * pi) - 4 * G / pi - log((rho**2 + 1) / 4))),
    ("tau", 1): -B / (302400 * pi * rho**2 * (rho**2 + 1)) * (
        1268 * rho**7 - 2505 * rho**6 + 1960 * rho**5 + 32263 * rho**4 + 18900 * rho**3 + 18305 * rho**2 - 735
        + 735 * ((rho**7 + 20 * rho**5 - 90 * rho**3 + 20 * rho + 1 / rho) * atan(rho)
                 - 32 * rho**2 * (rho**2 - 1) * log((rho**2 + 1) / 2))),
    ("tau", 2): B / (14175 * pi * rho**4) * (
        14 / pi * (41 - 150 * G + 3765 * pi / 128) * rho**4
        + Q(5, 128) * (672 * rho**9 - 465 * rho**8 + 760 * rho**7 - 6720 * rho**6 - 5880 * rho**5 + 2520 * rho**2 + 315)
        + 525 * ((rho**2 - 1) / 128 * (3 * rho**7 + 28 * rho**5 + 178 * rho**3 + 28 * rho + 3 / rho) * atan(rho)
                 - rho**4 * log((rho**2 + 1) / 4))),
}

A2 = {
    4: -B / pi**2 * (5515 * pi - 11648) / 2948400,
    6: -B / pi**2 * (191095 * pi - 396032) / 1378377000,
    8: -B / pi**2 * (66779345 * pi - 137592832) / 4085509428000,
    10: -B / pi**2 * (59227659 * pi - 121716736) / 25014766104900,
}
# fmt: on

# mu^(1), then lambda.
TABLE_2 = {
    3: (-522720, -1051985, 255552, -90435, 227872, 495),
    4: (-3953664, -8398510, 3727360, -419475, 3335168, 2002),
    5: (-30351360, -97464675, 44154880, -6969375, 39739392, 6552),
    6: (-2882764800, -9137296644, 5778063360, -189629055, 5234966528, 235620),
    7: (-270052392960, -1196759060145, 696562155520, -65054175615, 635252473856, 7759752),
    8: (-2853364039680, -12357527011830, 9051962343424, -67609913085, 8305992794112, 27387360),
    9: (-5615652962304, -31944952238815, 21219319480320, -1350136582575, 19579564720128, 17341632),
    10: (-132056403148800, -733168078648720, 580357875302400, 1595198130669, 538208290996224, 127481640),
}

# mu^(2) and mu^(3).
TABLE_3 = {
    3: ((-72765, -412335, -960498, -2625678), "1"),
    4: ((1273965, 5945170, 9597203, 3639900, -14747117), "1 -1"),
    5: ((-8513505, -34999965, -45846801, -10135125, 10135125, -146271983), "1 -14/9 1"),
    6: ((1456717185, 5473725180, 6250641012, 983757060, -777756650, 983757060, -13174180236), "1 -21/11 21/11 -1"),
    7: (
        (
            -101948591745,
            -358127104335,
            -370912265724,
            -46034728740,
            31617756170,
            -31617756170,
            46034728740,
            -1585784814084,
        ),
        "1 -28/13 378/143 -28/13 1",
    ),
    8: (
        (
            1804845357315,
            6016151191050,
            5790931172103,
            602937350136,
            -374632125450,
            328821494780,
            -374632125450,
            602937350136,
            -16476813837561,
        ),
        "1 -7/3 42/13 -42/13 7/3 -1",
    ),
    9: (
        (
            -2508790869585,
            -8018292387105,
            -7290251115147,
            -663280843995,
            381499104294,
            -306553004730,
            306553004730,
            -381499104294,
            663280843995,
            -39837938484597,
        ),
        "1 -42/17 63/17 -924/221 63/17 -42/17 1",
    ),
    10: (
        (
            95748321954285,
            295643941472880,
            256791268415682,
            21004496987760,
            -11353909326045,
            8538680495904,
            -7845295711140,
            8538680495904,
            -11353909326045,
            21004496987760,
            -931653655078718,
        ),
        "1 -49/19 1323/323 -1617/323 1617/323 -1323/323 49/19 -1",
    ),
}
