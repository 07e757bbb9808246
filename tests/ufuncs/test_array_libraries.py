"""The ufuncs on xarray and Dask arrays."""

from importlib import import_module

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import need
from test_ufuncs import UFUNCS, call, every_ufunc, inputs

import fockext

need(modules=["xarray", "dask", "distributed"])
xarray, da, distributed = map(import_module, ("xarray", "dask.array", "distributed"))


@every_ufunc
def test_xarray(ufunc):
    result = ufunc(*(xarray.DataArray(x, dims="point") for x in inputs(ufunc)))
    assert (result[0] if ufunc.nout > 1 else result).dims == ("point",)
    assert_array_equal(np.reshape(np.array(result), (ufunc.nout, -1)), call(ufunc, *inputs(ufunc)))


@pytest.mark.slow
def test_dask_on_a_cluster():
    with distributed.Client(n_workers=2, threads_per_worker=1, dashboard_address=None) as client:
        for ufunc in UFUNCS:
            arguments = [da.from_array(x, chunks=10) for x in inputs(ufunc)]
            # Dask calls no outside ufunc with several results directly.
            lazy = [ufunc(*arguments)] if ufunc.nout == 1 else da.apply_gufunc(ufunc, "(),(),()->(),(),()", *arguments)
            assert all(isinstance(part, da.Array) for part in lazy)
            assert_array_equal(client.gather(client.compute(list(lazy))), call(ufunc, *inputs(ufunc)))

        angles = np.linspace(0, np.pi, 20)
        alpha, theta = (xarray.DataArray(angles, dims=name).chunk(7) for name in ("alpha", "theta"))
        assert_array_equal(
            fockext.psi30(alpha, theta, 2, -3, 0.5).compute(), fockext.psi30(angles[:, None], angles, 2, -3, 0.5)
        )
        helium = fockext.atom("He")
        assert_array_equal(da.map_blocks(helium.psi, alpha.data, 2, 2, dtype=float).compute(), helium.psi(angles, 2, 2))
