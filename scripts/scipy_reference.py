"""Write the values from SciPy that the tests of `lifl::analysis` compare with.

Run `python scripts/scipy_reference.py` with NumPy and SciPy installed. Each line of
the files that it writes to tests/data/analysis is a name followed by numbers.
"""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import signal, stats  # type: ignore[import-untyped]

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
    write("scipy.txt", expected(signals, times))


if __name__ == "__main__":
    main()
