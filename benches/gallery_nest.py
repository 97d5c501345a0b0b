"""Runs a network of docs/gallery.md on NEST's `iaf_psc_delta`, and prints its firing rates.

The models are those of examples/brunel.rs and examples/microcircuit.rs. Potentials are in mV
above rest, and times in ms.
"""

import argparse
import math
import os

os.environ["PYNEST_QUIET"] = "1"
import nest

TRANSIENT = 200.0

# Brunel's g and η.
REGIMES = {"asynchronous": (5.0, 2.0), "fast": (6.0, 4.0), "slow": (4.5, 0.9)}

# The microcircuit at full scale: neurons, external inputs of each, and the rate in Hz.
POPULATIONS = {
    "L2/3E": (20683, 1600, 0.971),
    "L2/3I": (5834, 1500, 2.868),
    "L4E": (21915, 2100, 4.746),
    "L4I": (5479, 1900, 5.396),
    "L5E": (4850, 2000, 8.142),
    "L5I": (1065, 1900, 9.078),
    "L6E": (14395, 2900, 0.991),
    "L6I": (2948, 2100, 7.523),
}
# A row for each receiving population.
PROBABILITIES = [
    [0.1009, 0.1689, 0.0437, 0.0818, 0.0323, 0.0, 0.0076, 0.0],
    [0.1346, 0.1371, 0.0316, 0.0515, 0.0755, 0.0, 0.0042, 0.0],
    [0.0077, 0.0059, 0.0497, 0.135, 0.0067, 0.0003, 0.0453, 0.0],
    [0.0691, 0.0029, 0.0794, 0.1597, 0.0033, 0.0, 0.1057, 0.0],
    [0.1004, 0.0622, 0.0505, 0.0057, 0.0831, 0.3726, 0.0204, 0.0],
    [0.0548, 0.0269, 0.0257, 0.0022, 0.06, 0.3158, 0.0086, 0.0],
    [0.0156, 0.0066, 0.0211, 0.0166, 0.0572, 0.0197, 0.0396, 0.2252],
    [0.0364, 0.001, 0.0034, 0.0005, 0.0277, 0.008, 0.0658, 0.1443],
]

Populations = dict[str, nest.NodeCollection]


def neurons(size: int, threshold: float, reset: float, tau: float) -> nest.NodeCollection:
    """With a capacitance of 1 pF, so that a current in pA is a slope in mV per ms."""
    parameters = {"E_L": 0.0, "C_m": 1.0, "t_ref": 2.0}
    parameters |= {"V_th": threshold, "V_reset": reset, "tau_m": tau}
    cells = nest.Create("iaf_psc_delta", size, params=parameters)
    cells.V_m = nest.random.uniform(0.0, threshold)
    return cells


def add_background(cells: nest.NodeCollection, rate: float, weight: float) -> None:
    source = nest.Create("poisson_generator", params={"rate": rate})
    nest.Connect(source, cells, syn_spec={"weight": weight})


def brunel(g: float, eta: float) -> Populations:
    threshold, tau, weight = 20.0, 20.0, 0.1
    cells = neurons(12_500, threshold, 10.0, tau)
    for senders, degree, gain in [(cells[:10_000], 1000, 1.0), (cells[10_000:], 250, -g)]:
        rule = {"rule": "fixed_indegree", "indegree": degree}
        nest.Connect(senders, cells, rule, {"weight": gain * weight, "delay": 1.5})
    add_background(cells, eta * 1000 * threshold / (weight * tau), weight)
    return {"all": cells}


def microcircuit(scale: float) -> Populations:
    full_weight, root = 0.1756, math.sqrt(scale)
    cells = {
        name: neurons(max(1, round(size * scale)), 15.0, 0.0, 10.0)
        for name, (size, _, _) in POPULATIONS.items()
    }
    for (target, (size, inputs, _)), row in zip(POPULATIONS.items(), PROBABILITIES, strict=True):
        add_background(cells[target], 8.0 * inputs * scale, full_weight / root)
        drive = 8.0 * inputs
        for (source, (senders, _, rate)), probability in zip(POPULATIONS.items(), row, strict=True):
            synapses = -math.log(1 - probability) * senders * size
            gain, delay = (1.0, 1.5) if source.endswith("E") else (-4.0, 0.75)
            gain *= 2 if (source, target) == ("L4E", "L2/3E") else 1
            drive += gain * rate * synapses / size
            if count := round(synapses * scale**2):
                # A draw of the wrong sign would lie ten deviations away.
                weights = gain * full_weight / root * nest.random.normal(1.0, 0.1)
                delays = nest.math.redraw(nest.random.normal(delay, delay / 2), 0.1, math.inf)
                rule = {"rule": "fixed_total_number", "N": count}
                synapse = {"weight": weights, "delay": delays}
                nest.Connect(cells[source], cells[target], rule, synapse)
        cells[target].I_e = (1 - root) * full_weight * drive / 1000
    return cells


def rates(populations: Populations, duration: float) -> dict[str, float]:
    recorders = {name: nest.Create("spike_recorder") for name in populations}
    for name, recorder in recorders.items():
        recorder.start = TRANSIENT
        nest.Connect(populations[name], recorder)
    nest.Simulate(TRANSIENT + duration)
    return {
        name: 1000 * recorders[name].n_events / (len(cells) * duration)
        for name, cells in populations.items()
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--step", type=float, default=0.1, help="of NEST's time grid, in ms")
    models = parser.add_subparsers(dest="model", required=True)
    sparse = models.add_parser("brunel")
    sparse.add_argument("regime", choices=REGIMES)
    sparse.add_argument("--duration", type=float, default=1000.0, help="measured, in ms")
    models.add_parser("microcircuit").add_argument("scale", type=float)
    args = parser.parse_args()

    nest.verbosity = nest.VerbosityLevel.ERROR
    nest.set(resolution=args.step, rng_seed=args.seed)
    if args.model == "brunel":
        measured = rates(brunel(*REGIMES[args.regime]), args.duration)
    else:
        measured = rates(microcircuit(args.scale), 2000.0)
    for name, rate in measured.items():
        print(f"{name:6} {rate:6.2f} Hz")


if __name__ == "__main__":
    main()
