"""The triangle of the nucleus and both electrons at the angles X and Y, laid in the xy plane with rho = 1."""

import numpy as np

from fockext._series import floats
from fockext._waves.arrays import Floats


class Triangles:
    """The angles broadcast, and their axes stand for "..." below.

    Attributes
    ----------
    r : the root of r1^2 + r2^2 (...).
    positions : (..., electron, 3), with electron 1 along x.
    gradients : of the variables ln rho, X and Y (variable, ..., electron, 3).
    laplacians : of the same, for each electron (variable, ..., electron).
    density : the volume for each unit of X, of Y and of rho (...).
    """

    def __init__(self, X: Floats, Y: Floats, kappa: float) -> None:
        alpha, beta = (X + Y + floats.pi()) / 2, (Y - X + floats.pi()) / 2
        cos_beta, sin_beta = np.cos(beta)[..., None], np.sin(beta)[..., None]
        cos_theta = np.cos(beta) / np.sin(alpha)
        sin_theta = np.sqrt(np.maximum(np.cos(X) * np.cos(Y), 0)) / np.sin(alpha)
        zero = np.zeros_like(alpha)
        units = np.moveaxis(np.array([[zero + 1, zero, zero], [cos_theta, sin_theta, zero]]), (0, 1), (-2, -1))
        radii = np.stack([np.cos(alpha / 2), np.sin(alpha / 2)], axis=-1)
        x = radii[..., None] * units  # here and below r is 1

        partners = radii[..., ::-1] * [-1, 1]
        alpha_gradient = 2 * partners[..., None] * units
        alpha_laplacian = 4 * partners * (1 / radii - radii)

        cosine_gradient = 2 * (x[..., ::-1, :] - cos_beta[..., None] * x)  # of cos(beta)
        cosine_laplacian = -6 * cos_beta - 4 * (x * cosine_gradient).sum(axis=-1)
        beta_gradient = -cosine_gradient / sin_beta[..., None]
        beta_laplacian = -(cosine_laplacian + cos_beta * (beta_gradient**2).sum(axis=-1)) / sin_beta

        r = np.sqrt((1 - kappa**2) / (1 - kappa * cos_beta))
        positions = x * r[..., None]
        rho_gradient = (positions - kappa * positions[..., ::-1, :]) / (1 - kappa**2)
        rho_laplacian = 3 / (1 - kappa**2) - 2 * (rho_gradient**2).sum(axis=-1)

        angle_gradients = np.array([alpha_gradient - beta_gradient, alpha_gradient + beta_gradient]) / r[..., None]
        angle_laplacians = np.array([alpha_laplacian - beta_laplacian, alpha_laplacian + beta_laplacian]) / r**2
        self.r, self.positions = floats.pack(r[..., 0]), floats.pack(positions)
        self.gradients = floats.pack(np.array([rho_gradient, *angle_gradients]))
        self.laplacians = floats.pack(np.array([rho_laplacian, *angle_laplacians]))
        self.density = floats.pack(np.pi**2 / 4 * (np.cos(X) + np.cos(Y))) * self.r**6
