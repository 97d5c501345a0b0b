"""Writes the files of this folder with NumPy and SciPy. The tests expect these values."""

from pathlib import Path

import numpy as np
from scipy import io, sparse

HERE = Path(__file__).parent
W = np.array([[0, 5, 0], [2, 0, 100], [0, 7, 0]])
STACK = np.stack([W, 3 * W])
TYPES = ["f8", "f4", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"]


def matlab() -> None:
    io.savemat(
        HERE / "plain.mat", {"n": 3, "note": "text", "sc": W * 1.0, "bold": W[:2], "z": W * 1j}
    )
    io.savemat(HERE / "compressed.mat", {"sc": W * 1.0}, do_compression=True)
    io.savemat(HERE / "sparse.mat", {"sc": sparse.csc_matrix(W * 1.0)})
    io.savemat(HERE / "logical.mat", {"dense": W > 0, "sparse": sparse.csc_matrix(W > 0)})
    typed = {kind: W.astype(kind) for kind in TYPES} | {"negative": -W.astype("i2")}
    io.savemat(HERE / "types.mat", typed, do_compression=True)
    subjects = np.empty(2, dtype=object)
    subjects[:] = [3 * W, W]
    runs = np.array([(2 * W,), (W,)], dtype=[("sc", object)])
    io.savemat(HERE / "nested.mat", {"study": {"name": "x", "subjects": subjects, "runs": runs}})
    io.savemat(HERE / "stack.mat", {"sc": STACK.transpose(1, 2, 0)})
    io.savemat(HERE / "connectome.mat", {"sc": W, "len": 10.0 * W}, do_compression=True)
    io.savemat(HERE / "version_4.mat", {"sc": W * 1.0}, format="4")


def numpy() -> None:
    np.save(HERE / "rows.npy", W * 1.0)
    np.save(HERE / "columns.npy", np.asfortranarray(W.astype(">i4")))
    np.save(HERE / "stack.npy", STACK)
    np.save(HERE / "objects.npy", W.astype(object))
    np.save(HERE / "centres.npy", np.array([[0.0, 0, 0], [30, 0, 0], [0, 40, 0]]))
    np.savez(HERE / "one.npz", W, labels=np.array(["a", "b", "c"]), n=3)
    typed = {kind: W.astype(kind) for kind in [*TYPES, "f2"]} | {"negative": -W.astype(">i2")}
    np.savez_compressed(HERE / "types.npz", **typed)
    for kind in ["csr", "csc", "coo"]:
        sparse.save_npz(HERE / f"{kind}.npz", sparse.coo_matrix(W).asformat(kind), kind == "coo")
    sparse.save_npz(HERE / "wide.npz", sparse.csr_matrix(([0.5], ([1], [70_000])), (2, 100_000)))


def matrix_market() -> None:
    io.mmwrite(HERE / "coordinate.mtx", sparse.coo_matrix(W * 1.0))
    io.mmwrite(HERE / "array.mtx", W)
    io.mmwrite(HERE / "symmetric.mtx", sparse.coo_matrix(W + W.T), symmetry="symmetric")
    io.mmwrite(HERE / "symmetric_array.mtx", W + W.T, symmetry="symmetric")
    io.mmwrite(HERE / "skew_array.mtx", W - W.T, symmetry="skew-symmetric")


if __name__ == "__main__":
    matlab()
    numpy()
    matrix_market()
