"""Draws a benchmark network as flat arrays, for simulators that cannot read its description."""

import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

STEP = 0.1
Array = NDArray[Any]
Table = dict[str, Any]
# Senders, receivers, signed weights and delays.
Synapses = list[Array]


@dataclass(frozen=True)
class Model:
    """All neurons are alike, and are numbered through the whole network."""

    size: int
    stop: float
    tau: float
    refractory: float
    threshold: float
    # Those inside modules and those on edges, as far as there are any.
    synapses: list[Synapses]
    # The neurons of each Poisson input, its rate in Hz, and its amplitude.
    inputs: list[tuple[slice, float, float]]

    def pulses(self, spikes: Array) -> int:
        fan_out = sum(np.bincount(part[0], minlength=self.size) for part in self.synapses)
        rate = sum((span.stop - span.start) * rate for span, rate, _ in self.inputs)
        return int(np.sum(spikes * fan_out) + rate * self.stop / 1000)


def read(path: Path) -> Model:
    return from_experiment(path) if path.is_dir() else ModelFile(path).model()


def on_grid(delays: Array) -> Array:
    return np.asarray(np.maximum(np.round(delays / STEP), 1) * STEP)


def from_experiment(folder: Path) -> Model:
    """Reads the global parameters of an FNS experiment folder."""
    config = ElementTree.parse(folder / "config.xml")

    def value(tag: str) -> float:
        return float(config.findtext(f".//{tag}", "nan"))

    def matrix(name: str) -> Array:
        return np.loadtxt(folder / "connectivity" / f"{name}.txt", ndmin=2)

    n, rng = int(value("glob_n")), np.random.default_rng(1)
    excitatory, ratio = int(n * value("glob_R")), matrix("Ne_xn_ratio")
    np.fill_diagonal(ratio, 0)
    size = len(ratio) * n

    pre = np.repeat(np.arange(size), int(value("glob_k")))
    post = pre // n * n + rng.integers(n, size=pre.size)
    raising = value("glob_w_pre_exc") * value("glob_mu_w_exc")
    lowering = -value("glob_w_pre_inh") * value("glob_mu_w_inh")
    near = [pre, post, np.where(pre % n < excitatory, raising, lowering), np.zeros(pre.size)]

    counts = (ratio * excitatory).astype(int).ravel()
    edge = np.repeat(np.arange(counts.size), counts)
    far: Synapses = [
        end * n + rng.integers(excitatory, size=edge.size) for end in divmod(edge, len(ratio))
    ]
    far.append(matrix("mu_omega").ravel()[edge] * value("glob_w_pre_exc"))
    far.append(on_grid(matrix("mu_lambda").ravel()[edge] / value("avg_neuronal_signal_speed")))

    sources = value("glob_external_inputs_number") * value("glob_external_inputs_outdegree")
    rate = sources / n * 1000 / value("glob_external_inputs_timestep")
    inputs = [(slice(0, size), rate, value("glob_external_inputs_amplitude"))]
    synapses = [part for part in (near, far) if part[0].size]
    return Model(size, 1000.0, value("D_exc"), value("t_arp"), 1 + value("c"), synapses, inputs)


class ModelFile:
    """Reads only the keys that the files in `models` use."""

    def __init__(self, path: Path) -> None:
        self.file = tomllib.loads(path.read_text())
        self.rng = np.random.default_rng(1)
        self.modules = self.tables("module")
        self.starts = np.cumsum([0] + [module["neurons"] for module in self.modules])
        self.amplitudes = np.ones(self.starts[-1])
        for number, module in enumerate(self.modules):
            span = self.span(number)
            split = span.start + round(module.get("excitatory_ratio", 0.8) * module["neurons"])
            self.amplitudes[split : span.stop] = module["inhibitory_amplitude"]

    def model(self) -> Model:
        size, neuron = self.amplitudes.size, self.modules[0]["neuron"]
        near = [self.inside(n) for n, module in enumerate(self.modules) if module.get("degree")]
        far = [self.edge(edge) for edge in self.tables("edge")]
        inputs = [
            (self.span(s["module"]) if "module" in s else slice(0, size), s["rate"], s["amplitude"])
            for s in self.tables("stimulus")
        ]
        return Model(
            size,
            float(self.file["stop"]),
            neuron["exponential_decay"],
            neuron["refractory"],
            1 + neuron["c"],
            [by_sender(parts) for parts in (near, far) if parts],
            inputs,
        )

    def tables(self, kind: str) -> list[Table]:
        return [self.file["defaults"].get(kind, {}) | own for own in self.file.get(kind, [])]

    def span(self, module: int | str) -> slice:
        if isinstance(module, str):
            module = [table["name"] for table in self.modules].index(module)
        return slice(int(self.starts[module]), int(self.starts[module + 1]))

    def draw(self, module: int | str, count: int) -> Array:
        span = self.span(module)
        return np.asarray(self.rng.integers(span.start, span.stop, count, dtype=np.int32))

    def inside(self, number: int) -> Synapses:
        span, module = self.span(number), self.modules[number]
        pre = np.repeat(np.arange(span.start, span.stop, dtype=np.int32), module["degree"])
        weights = self.amplitudes[pre] * module["weight"]
        return [pre, self.draw(number, pre.size), weights, np.zeros(pre.size)]

    def edge(self, edge: Table) -> Synapses:
        count, length, weight = edge["synapses"], edge["length"], edge["weight"]
        pre, post = self.draw(edge["from"], count), self.draw(edge["to"], count)
        if isinstance(length, dict):
            length = self.rng.gamma(length["shape"], length["mean"] / length["shape"], count)
        if isinstance(weight, dict):
            weight = abs(self.rng.normal(weight["mean"], weight["deviation"], count))
        delays = on_grid(np.ones(count) * length / self.file["conduction_speed"])
        return [pre, post, self.amplitudes[pre] * weight, delays]


def by_sender(parts: list[Synapses]) -> Synapses:
    """Joins them in the order that the peers are fastest with."""
    columns = [np.concatenate(column) for column in zip(*parts, strict=True)]
    order = np.argsort(columns[0], kind="stable")
    return [column[order] for column in columns]
