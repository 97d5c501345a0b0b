"""Writes the benchmark networks as FNS experiment folders, which lifl and the peers both read."""

import random
from dataclasses import dataclass, replace
from pathlib import Path

Matrix = list[list[float]]
Settings = dict[str, float | str]

BALANCED: Settings = {
    "exp_decay": "true",
    "glob_n": 4000,
    "glob_k": 80,
    "glob_rewiring_P": 1,
    "glob_mu_w_exc": 1,
    "glob_mu_w_inh": 1,
    "glob_w_pre_exc": 0.025,
    "glob_w_pre_inh": 0.225,
    "glob_external_inputs_number": 4000,
    "glob_external_inputs_outdegree": 10,
    "glob_external_inputs_type": 0,
    "glob_external_inputs_timestep": 200,
    "glob_external_inputs_amplitude": 0.632,
}

PAPER: Settings = {
    "glob_n": 100,
    "glob_k": 30,
    "glob_rewiring_P": 0.5,
    "glob_mu_w_exc": 0.04,
    "glob_mu_w_inh": 0.04,
    "glob_w_pre_exc": 1,
    "glob_w_pre_inh": 1,
    "glob_external_inputs_number": 100,
    "glob_external_inputs_amplitude": 0.074,
}

# Slow enough for the rate to stay that of the static network.
STDP: Settings = {
    "glob_plasticity": "true",
    "glob_plasticity_eta_plus": 1e-4,
    "glob_plasticity_eta_minus": 1e-4,
    "glob_w_max": 10,
}


@dataclass(frozen=True)
class Experiment:
    settings: Settings
    decay: float
    refractory: float
    edge_weight: float
    # From row to column: synapses for each excitatory sender, and lengths in mm.
    ratios: Matrix
    lengths: Matrix

    def plastic(self) -> "Experiment":
        return replace(self, settings=self.settings | STDP)

    def repeated(self, modules: int) -> "Experiment":
        """Copies of the network at the same in-degree; half of the edges go to the next copy."""
        size = len(self.ratios)
        copies = -(-modules // size)

        def tile(matrix: Matrix) -> Matrix:
            def entry(row: int, column: int) -> float:
                (source, i), (target, j) = divmod(row, size), divmod(column, size)
                joined = i != j and target == (source + (i + j) % 2) % copies
                return matrix[i][j] if joined else 0.0

            return [[entry(row, column) for column in range(modules)] for row in range(modules)]

        return replace(self, ratios=tile(self.ratios), lengths=tile(self.lengths))

    def write(self, folder: Path) -> Path:
        def elements(settings: Settings) -> str:
            return "".join(f"<{name}>{value}</{name}>\n" for name, value in settings.items())

        common: Settings = {
            "stop": 1000,
            "avg_neuronal_signal_speed": 5.1,
            "glob_R": 0.8,
            "glob_external_inputs_fireduration": 1e9,
        }
        neuron: Settings = {
            "D_exc": self.decay,
            "D_inh": self.decay,
            "t_arp": self.refractory,
            "c": 0.04,
        }
        (folder / "connectivity").mkdir(parents=True)
        (folder / "config.xml").write_text(
            f"<fns_config>\n{elements(common | self.settings)}"
            f"<global_neuron_manager>\n{elements(neuron)}</global_neuron_manager>\n</fns_config>\n"
        )
        size = len(self.ratios)
        matrices = {
            "Ne_xn_ratio": self.ratios,
            "mu_lambda": self.lengths,
            "mu_omega": [[self.edge_weight] * size] * size,
            "conn_type": [[4.0] * size] * size,  # from excitatory to excitatory
        }
        for name, matrix in matrices.items():
            rows = (" ".join(f"{value:.9g}" for value in row) + "\n" for row in matrix)
            (folder / "connectivity" / f"{name}.txt").write_text("".join(rows))
        return folder


def benchmark_a() -> Experiment:
    return Experiment(BALANCED, 20, 5, 9, [[0.0]], [[0.0]])


def benchmark_b(fns_data: Path | None) -> Experiment:
    """On the FNS authors' connectome if it is at hand, or else on a ring with as many synapses."""
    if fns_data:
        folder = fns_data / "benchmark_b" / "connectivity"
        ratios, lengths = (read(folder / name) for name in ("Ne_xn_ratio.txt", "mu_lambda.txt"))
    else:
        steps = [[min((i - j) % 14, (j - i) % 14) for j in range(14)] for i in range(14)]
        synapses = [0, 1600, 900, 500, 300, 170, 100, 64]
        ratios = [[synapses[step] / 3200 for step in row] for row in steps]
        lengths = [[15.0 + 15.0 * step for step in row] for row in steps]
        lengths[1][0] = 8.4
    return replace(benchmark_a(), ratios=ratios, lengths=lengths)


def parcellation() -> Experiment:
    """998 of the paper's modules, and 18,000 random edges of 10 synapses and 5 to 105 mm."""
    size, draw = 998, random.Random(1)
    ratios, lengths = ([[0.0] * size for _ in range(size)] for _ in range(2))
    for pair in draw.sample(range(size * (size - 1)), 18_000):
        source, offset = divmod(pair, size - 1)
        target = (source + 1 + offset) % size
        ratios[source][target], lengths[source][target] = 0.125, draw.uniform(5, 105)
    return Experiment(PAPER, 0.07, 2, 0.08, ratios, lengths)


def read(path: Path) -> Matrix:
    rows = (line.split() for line in path.read_text().splitlines())
    return [[float(cell) for cell in row] for row in rows if row]
