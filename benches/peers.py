"""Runs a benchmark network on NEST or Brian 2, and prints one line of JSON.

Neither has the LIFL neuron. They run the nearest that they offer: a leaky integrate-and-fire
neuron with delta synapses and a floor at 0, on a 0.1 ms grid. They record only spikes, in memory.
"""

import argparse
import json
import os
import tempfile
import time
from pathlib import Path

import numpy as np
import peer_model
from peer_model import STEP, Array, Model


def run_nest(model: Model, initial: Array, threads: int) -> tuple[float, Array]:
    os.environ["PYNEST_QUIET"] = "1"
    import nest

    nest.verbosity = nest.VerbosityLevel.ERROR
    nest.set(resolution=STEP, local_num_threads=threads)
    parameters = {"E_L": 0.0, "V_reset": 0.0, "V_min": 0.0, "V_th": model.threshold}
    parameters |= {"tau_m": float(model.tau), "t_ref": float(model.refractory)}
    cells = nest.Create("iaf_psc_delta", model.size, params=parameters)
    cells.V_m = initial
    for pre, post, weight, delay in model.synapses:
        ends = [end.astype(np.int64) + 1 for end in (pre, post)]
        nest.Connect(*ends, "one_to_one", {"weight": weight, "delay": np.maximum(delay, STEP)})
    # A shorter delay from the devices would make NEST's threads meet more often.
    shortest = max(STEP, min(float(part[3].min()) for part in model.synapses))
    for span, rate, amplitude in model.inputs:
        noise = nest.Create("poisson_generator", params={"rate": float(rate)})
        nest.Connect(noise, cells[span], syn_spec={"weight": amplitude, "delay": shortest})
    recorder = nest.Create("spike_recorder")
    nest.Connect(cells, recorder, syn_spec={"delay": shortest})
    nest.Prepare()
    start = time.perf_counter()
    nest.Run(model.stop)
    seconds = time.perf_counter() - start
    nest.Cleanup()
    senders = np.asarray(recorder.events["senders"], int) - 1
    return seconds, np.bincount(senders, minlength=model.size)


def run_brian2(model: Model, initial: Array, threads: int) -> tuple[float, Array]:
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
        cells.v = initial
        monitor = b.SpikeMonitor(cells)
        network = b.Network(cells, monitor)
        for pre, post, weight, delay in model.synapses:
            # Brian is faster if it is told that all delays are the same.
            common = {"delay": delay[0] * b.ms} if np.ptp(delay) == 0 else {}
            on_pre = "v_post = clip(v_post + w, 0, inf)"
            synapses = b.Synapses(cells, cells, "w : 1", on_pre=on_pre, **common)
            synapses.connect(i=pre, j=post)
            synapses.w = weight
            if not common:
                synapses.delay = delay * b.ms
            network.add(synapses)
        for span, rate, amplitude in model.inputs:
            sources = 1 if rate * STEP / 1000 < 0.1 else 1000
            network.add(b.PoissonInput(cells[span], "v", sources, rate / sources * b.Hz, amplitude))
        network.run(model.stop * b.ms)
        return b.device._last_run_time, np.array(monitor.count)


def main() -> None:
    peers = {"nest": run_nest, "brian2": run_brian2}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", choices=peers)
    parser.add_argument("model", type=Path, help="a file in `models`, or an FNS experiment folder")
    parser.add_argument("--threads", type=int, default=1)
    args = parser.parse_args()
    model = peer_model.read(args.model)
    initial = np.random.default_rng(2).random(model.size)
    seconds, spikes = peers[args.peer](model, initial, args.threads)
    summary = {"neurons": model.size, "spikes": int(spikes.sum()), "pulses": model.pulses(spikes)}
    print(json.dumps(summary | {"stop_ms": model.stop, "run_s": seconds}))


if __name__ == "__main__":
    main()
