"""Write the values from SciPy and MNE that tests of analysis, BOLD and fitting use.

Run `python scripts/scipy_reference.py` with NumPy, SciPy and mne-connectivity
installed. Each line of the files that it writes to tests/data/analysis is a name
followed by numbers.
"""

from pathlib import Path

import numpy as np
from mne_connectivity import envelope_correlation  # type: ignore
from numpy.typing import ArrayLike, NDArray
from scipy import integrate, optimize, signal, stats  # type: ignore[import-untyped]

Array = NDArray[np.float64]

FOLDER = Path(__file__).resolve().parent.parent / "tests" / "data" / "analysis"
BIN_MS = 4.0
RATE_HZ = 1000.0 / BIN_MS
BANDS = {
    "delta": (2.0, 4.0),
    "theta": (4.0, 7.5),
    "alpha": (7.5, 12.0),
    "beta": (12.0, 30.0),
    "gamma": (30.0, 45.0),
}


def band_pass(values: Array, band: str, rate_hz: float = RATE_HZ) -> Array:
    sections = signal.butter(4, BANDS[band], "bandpass", fs=rate_hz, output="sos")
    low, high = BANDS[band]
    n = min(round(10 / min(low, high - low) * rate_hz), values.shape[-1])
    padded = np.apply_along_axis(np.pad, -1, values, n, "mean")
    return np.asarray(signal.sosfiltfilt(sections, padded, padtype=None)[..., n:-n])


def connectivity(signals: Array, band: str) -> tuple[Array, Array]:
    """AEC and PLV by segment and pair: a 400 ms transient, then three of 1,200 ms."""
    analytic = signal.hilbert(band_pass(signals[:, 100:1000], band))
    upper = np.triu_indices(len(signals), 1)
    aec, plv = [], []
    for segment in np.split(analytic, 3, axis=1):
        aec.append(np.corrcoef(np.abs(segment))[upper])
        lag = np.angle(segment)[:, None] - np.angle(segment)[None, :]
        plv.append(np.abs(np.exp(1j * lag).mean(axis=2))[upper])
    return np.array(aec), np.array(plv)


def expected(signals: Array, times: Array) -> dict[str, ArrayLike]:
    first, second = signals[:2]
    counts, _ = np.histogram(times, np.arange(100.0, 901.0, 25.0))
    rows: dict[str, ArrayLike] = {"rate": counts / 7 / 0.025}
    for size in (250, 125):
        frequencies, density = signal.welch(first, RATE_HZ, nperseg=size)
        rows[f"frequencies_{size}"] = frequencies
        rows[f"density_{size}"] = density
        rows[f"peak_{size}"] = frequencies[np.argmax(density)]
    rows["mean_density"] = signal.welch(signals, RATE_HZ, nperseg=125)[1].mean(axis=0)
    for band in BANDS:
        rows[f"filtered_{band}"] = band_pass(first[:200], band)
        rows[f"aec_{band}"], rows[f"plv_{band}"] = connectivity(signals, band)
    rows["filtered_delta_1ms"] = band_pass(first[:200], "delta", 1000.0)
    for size in (100, 101):
        analytic = signal.hilbert(first[:size] - 5.0)
        rows[f"envelope_{size}"] = np.abs(analytic)
        rows[f"phase_{size}"] = np.angle(analytic)
    bins = np.arange(len(first))
    rows["cross_correlation"] = [
        stats.pearsonr(first[kept], second[kept + lag]).statistic
        for lag in range(-5, 6)
        for kept in [bins[np.isin(bins + lag, bins)]]
    ]
    aec, plv = (each.mean(axis=0) for each in connectivity(signals, "alpha"))
    rows["mean_aec"], rows["mean_plv"] = aec, plv
    rows["fit"] = stats.pearsonr(np.arctanh(aec), np.arctanh(plv)).statistic
    return rows


def orthogonalised(signals: Array) -> Array:
    """MNE's default AEC in the alpha band, in the segments of `connectivity`."""
    analytic = signal.hilbert(band_pass(signals[:, 100:1000], "alpha"))
    measured = envelope_correlation(np.split(analytic, 3, axis=1))
    rows, columns = np.triu_indices(len(signals), 1)
    return np.asarray(measured.get_data("dense")[:, rows, columns, 0])


def triangle(matrix: ArrayLike) -> Array:
    square = np.asarray(matrix, dtype=np.float64)
    return square[np.triu_indices(len(square), 1)]


def fmri(signals: Array) -> dict[str, ArrayLike]:
    """FC and FCD of the two halves, the FCD in windows of 60 at steps of 31."""
    fc, fcd = [], []
    for half in np.split(signals, 2, axis=1):
        fc.append(triangle(np.corrcoef(half)))
        windows = np.lib.stride_tricks.sliding_window_view(half, 60, axis=1)[:, ::31]
        patterns = [triangle(np.corrcoef(each)) for each in windows.swapaxes(0, 1)]
        fcd.append(triangle(np.corrcoef(patterns)))
    ties = np.round(signals[0, :300]), np.round(signals[3, :77])
    return {
        "fc": fc,
        "fcd": fcd,
        "pearson_fit": stats.pearsonr(*fc).statistic,
        "ks": [stats.ks_2samp(*fcd).statistic, stats.ks_2samp(*ties).statistic],
    }


def balloon(stretches: list[tuple[float, float]], repetition_s: float) -> Array:
    """BOLD under a drive that is constant in each stretch, given by its end in s."""
    kappa, gamma, tau, alpha, rho = 0.65, 0.41, 0.98, 0.32, 0.34

    def slope(_: float, state: Array, drive: float) -> list[float]:
        s, f, v, q = state
        outflow = v ** (1 / alpha)
        oxygen = f * (1 - (1 - rho) ** (1 / f)) / rho
        ds = drive - kappa * s - gamma * (f - 1)
        return [ds, s, (f - outflow) / tau, (oxygen - outflow * q / v) / tau]

    times = np.arange(repetition_s, stretches[-1][0], repetition_s)
    start, state, sampled = 0.0, np.array([0.0, 1.0, 1.0, 1.0]), []
    for end, drive in stretches:
        options = {"rtol": 1e-12, "atol": 1e-14, "dense_output": True, "args": [drive]}
        solved = integrate.solve_ivp(slope, (start, end), state, "DOP853", **options)
        sampled.append(solved.sol(times[(start < times) & (times <= end)]))
        start, state = end, solved.y[:, -1]
    _, _, v, q = np.hstack(sampled)
    k1, k2, k3 = 7 * rho, 2, 2 * rho - 0.2
    return np.asarray(0.02 * (k1 * (1 - q) + k2 * (1 - q / v) + k3 * (1 - v)))


def write(name: str, rows: dict[str, ArrayLike]) -> None:
    with (FOLDER / name).open("w", encoding="utf-8") as file:
        for key, values in rows.items():
            print(key, *(f"{value:.12g}" for value in np.ravel(values)), file=file)


def main() -> None:
    random = np.random.default_rng(1)
    noise = random.normal(size=(5, 1050))
    rhythm = 6.0 * band_pass(noise[4], "alpha")
    mixed = [
        5.0 + noise[module] + share * np.roll(rhythm, 2 * module)
        for module, share in enumerate([1.0, 0.8, 0.3, 0.0])
    ]
    signals = np.round(mixed, 2)
    times = np.round(random.uniform(0.0, 1000.0, 200), 2)
    named: dict[str, ArrayLike] = {f"signal_{i}": row for i, row in enumerate(signals)}
    write("input.txt", named | {"times": times})
    mne = {"orthogonalised": orthogonalised(signals)}
    write("scipy.txt", expected(signals, times) | fmri(signals) | mne)
    stretches = [(1.2, 0.0), (6.0, 0.4), (12.0, 0.0), (18.0, 1.25), (30.0, 0.1)]
    write("bold.txt", {"bold": balloon(stretches, 0.72)})
    bounds = [(-2.0, 0.8), (0.01, 10.0), (-1.0, 1.0)]
    options = {"jac": optimize.rosen_der, "bounds": bounds, "tol": 1e-14}
    optimum = optimize.minimize(optimize.rosen, [0.0, 0.3, -0.5], **options)
    write("bounded_optimum.txt", {"optimum": optimum.x})


if __name__ == "__main__":
    main()
