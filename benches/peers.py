"""Runs benchmark A or B on NEST or Brian 2, and prints one line of JSON.

Neither has the LIFL neuron. They run the nearest that they offer: a leaky integrate-and-fire
neuron with delta synapses on a 0.1 ms grid, with one step of delay inside a module. They record
only spikes, in memory.
"""

import argparse
import json
import os
import tempfile
import time
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

STEP = 0.1
Array = NDArray[Any]


class Model:
    """The global parameters of an experiment, and its synapses drawn as flat arrays."""

    def __init__(self, folder: Path) -> None:
        config = ElementTree.parse(folder / "config.xml")

        def value(tag: str) -> float:
            return float(config.findtext(f".//{tag}", "nan"))

        def matrix(name: str) -> Array:
            return np.loadtxt(folder / "connectivity" / f"{name}.txt", ndmin=2)

        n, self.degree = int(value("glob_n")), int(value("glob_k"))
        excitatory = int(n * value("glob_R"))
        self.tau, self.refractory, self.threshold = value("D_exc"), value("t_arp"), 1 + value("c")
        self.input_weight = value("glob_external_inputs_amplitude")
        inputs = value("glob_external_inputs_number") * value("glob_external_inputs_outdegree")
        self.input_hz = inputs / n * 1000 / value("glob_external_inputs_timestep")
        ratio = matrix("Ne_xn_ratio")
        np.fill_diagonal(ratio, 0)
        self.size = len(ratio) * n

        rng = np.random.default_rng(1)
        pre = np.repeat(np.arange(self.size), self.degree)
        post = pre // n * n + rng.integers(n, size=pre.size)
        raising = value("glob_w_pre_exc") * value("glob_mu_w_exc")
        lowering = -value("glob_w_pre_inh") * value("glob_mu_w_inh")
        self.near = (pre, post, np.where(pre % n < excitatory, raising, lowering))

        counts = (ratio * excitatory).astype(int).ravel()
        edge = np.repeat(np.arange(counts.size), counts)
        pre, post = (
            module * n + rng.integers(excitatory, size=edge.size)
            for module in np.divmod(edge, len(ratio))
        )
        self.far = (pre, post, matrix("mu_omega").ravel()[edge] * value("glob_w_pre_exc"))
        delays = matrix("mu_lambda").ravel()[edge] / value("avg_neuronal_signal_speed")
        self.delays = np.round(delays / STEP) * STEP
        self.initial = rng.random(self.size)

    def pulses(self, spikes: Array, stop: float) -> int:
        fan_out = self.degree + np.bincount(self.far[0], minlength=self.size)
        return int(spikes @ fan_out + self.size * self.input_hz * stop / 1000)


def run_nest(model: Model, stop: float, threads: int) -> tuple[float, Array]:
    os.environ["PYNEST_QUIET"] = "1"
    import nest

    nest.verbosity = nest.VerbosityLevel.ERROR
    nest.set(resolution=STEP, local_num_threads=threads)
    parameters = {"E_L": 0.0, "V_reset": 0.0, "V_min": 0.0, "V_th": model.threshold}
    parameters |= {"tau_m": model.tau, "t_ref": model.refractory}
    cells = nest.Create("iaf_psc_delta", model.size, params=parameters)
    cells.V_m = model.initial
    one_step = np.full(model.near[0].size, STEP)
    for (pre, post, weight), delay in [(model.near, one_step), (model.far, model.delays)]:
        if pre.size:
            nest.Connect(pre + 1, post + 1, "one_to_one", {"weight": weight, "delay": delay})
    noise = nest.Create("poisson_generator", params={"rate": model.input_hz})
    nest.Connect(noise, cells, syn_spec={"weight": model.input_weight, "delay": STEP})
    recorder = nest.Create("spike_recorder")
    nest.Connect(cells, recorder)
    nest.Prepare()
    start = time.perf_counter()
    nest.Run(stop)
    seconds = time.perf_counter() - start
    nest.Cleanup()
    senders = np.asarray(recorder.events["senders"], int) - 1
    return seconds, np.bincount(senders, minlength=model.size)


def run_brian2(model: Model, stop: float, threads: int) -> tuple[float, Array]:
    import brian2 as b

    b.BrianLogger.log_level_error()
    with tempfile.TemporaryDirectory() as folder:
        b.set_device("cpp_standalone", directory=folder)
        b.prefs.devices.cpp_standalone.openmp_threads = threads if threads > 1 else 0
        b.defaultclock.dt = STEP * b.ms
        cells = b.NeuronGroup(
            model.size,
            f"dv/dt = -v / ({model.tau} * ms) : 1 (unless refractory)",
            threshold=f"v >= {model.threshold}",
            reset="v = 0",
            refractory=model.refractory * b.ms,
            method="exact",
        )
        cells.v = model.initial
        network = b.Network(cells)
        for (pre, post, weight), delay in [(model.near, None), (model.far, model.delays)]:
            if pre.size:
                on_pre = "v_post = clip(v_post + w, 0, inf)"
                synapses = b.Synapses(cells, cells, "w : 1", on_pre=on_pre)
                synapses.connect(i=pre, j=post)
                synapses.w = weight
                if delay is not None:
                    synapses.delay = delay * b.ms
                network.add(synapses)
        monitor = b.SpikeMonitor(cells)
        noise = b.PoissonInput(cells, "v", 1, model.input_hz * b.Hz, model.input_weight)
        network.add(monitor, noise)
        network.run(stop * b.ms)
        return b.device._last_run_time, np.array(monitor.count)


def main() -> None:
    peers = {"nest": run_nest, "brian2": run_brian2}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", choices=peers)
    parser.add_argument("experiment", type=Path)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--stop", type=float, default=1000.0)
    args = parser.parse_args()
    model = Model(args.experiment)
    seconds, spikes = peers[args.peer](model, args.stop, args.threads)
    pulses = model.pulses(spikes, args.stop)
    summary = {"neurons": model.size, "spikes": int(spikes.sum()), "pulses": pulses}
    print(json.dumps(summary | {"run_s": seconds}))


if __name__ == "__main__":
    main()
