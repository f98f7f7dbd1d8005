"""Other smoothers that tune themselves. Those in Python are told if the noise is white."""

import shutil
import subprocess
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pywt
from statsmodels.tsa.statespace.structural import UnobservedComponents

from signals import Array


def wavelets(y: Array, is_white: bool) -> Array:
    """Return BayesShrink with sym4, averaged over 8 shifts; in coloured noise, level by level."""

    def shrunk(series: Array) -> Array:
        coarse, *details = pywt.wavedec(series, "sym4", mode="symmetric")
        kept = []
        for detail in details:
            variance = (np.median(np.abs(details[-1] if is_white else detail)) / 0.6745) ** 2
            signal = max(float(np.mean(detail**2)) - variance, 1e-12) ** 0.5
            kept.append(pywt.threshold(detail, variance / signal, "soft"))
        return np.asarray(pywt.waverec([coarse, *kept], "sym4", mode="symmetric"))

    shifts = [shrunk(np.pad(y, (k, 0), "symmetric"))[k : k + len(y)] for k in range(8)]
    return np.asarray(np.mean(shifts, axis=0))


def kalman(y: Array, is_white: bool) -> Array:
    """Return the smoothed level of a local linear trend, fitted by maximum likelihood."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        if is_white:
            model = UnobservedComponents(y, "local linear trend")
        else:
            model = UnobservedComponents(y, "smooth trend", autoregressive=1)
        return np.asarray(model.fit(disp=False).level.smoothed)


IN_R = ["`smooth.spline`", "mgcv"] if shutil.which("Rscript") else []
_R_PROGRAM = """
series <- as.matrix(read.table("in"))
x <- seq_len(ncol(series))
spline <- function(y) smooth.spline(x, y)$y
additive <- function(y) fitted(mgcv::bam(y ~ s(x, bs = "cr", k = min(100, length(x) %/% 4))))
lines <- rbind(t(apply(series, 1, spline)), t(apply(series, 1, additive)))
write.table(lines, "out", row.names = FALSE, col.names = FALSE)
"""


def in_r(series: list[Array]) -> Array:
    """Return the lines of each smoother in `IN_R`, for series of one length."""
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(Path(folder, "in"), series)
        Path(folder, "smooth.R").write_text(_R_PROGRAM)
        subprocess.run(["Rscript", "smooth.R"], cwd=folder, check=True)
        return np.loadtxt(Path(folder, "out")).reshape(len(IN_R), len(series), -1)
