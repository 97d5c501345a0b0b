//! A network written out in full, and the equations of its neurons and synapses.

use lifl::sink::Sender;

/// A module, and a neuron in it.
pub(crate) type Address = (usize, usize);

#[derive(Debug)]
pub(crate) struct Circuit {
    pub(crate) populations: Vec<Population>,
    /// Those inside modules, then edge by edge.
    pub(crate) links: Vec<Link>,
    /// In the order that they take within an instant.
    pub(crate) externals: Vec<External>,
    pub(crate) signal_bin: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Population {
    pub(crate) initial: Vec<f64>,
    pub(crate) excitatory: usize,
    /// Excitatory, then inhibitory, as are the amplitudes.
    pub(crate) somas: [Soma; 2],
    pub(crate) amplitudes: [f64; 2],
    pub(crate) learning: Option<Learning>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Soma {
    pub(crate) a: f64,
    pub(crate) b: f64,
    pub(crate) c: f64,
    pub(crate) lif: bool,
    pub(crate) exponential: bool,
    pub(crate) decay: f64,
    pub(crate) refractory: f64,
    pub(crate) burst: usize,
    pub(crate) burst_interval: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Learning {
    /// Of potentiation, then of depression, as are the time constants.
    pub(crate) eta: [f64; 2],
    pub(crate) tau: [f64; 2],
    pub(crate) timeout: f64,
    pub(crate) max_weight: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub(crate) from: Address,
    pub(crate) to: Address,
    pub(crate) weight: f64,
    pub(crate) delay: f64,
    pub(crate) inverted: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct External {
    pub(crate) time: f64,
    pub(crate) to: Address,
    pub(crate) amplitude: f64,
    pub(crate) sender: Sender,
}

impl Circuit {
    fn class(&self, (module, neuron): Address) -> usize {
        usize::from(neuron >= self.populations[module].excitatory)
    }

    pub(super) fn soma(&self, neuron: Address) -> &Soma {
        &self.populations[neuron.0].somas[self.class(neuron)]
    }

    pub(super) fn amplitude(&self, neuron: Address) -> f64 {
        let [excitatory, inhibitory] = self.populations[neuron.0].amplitudes;
        [excitatory, -inhibitory.abs()][self.class(neuron)]
    }
}

impl Soma {
    pub(super) fn decayed(&self, state: f64, elapsed: f64) -> f64 {
        if self.exponential {
            state / (elapsed / self.decay).exp()
        } else {
            state - (self.decay * elapsed).min(state)
        }
    }

    pub(super) fn risen(&self, remaining: f64) -> f64 {
        1.0 + if self.lif { self.c } else { self.a / (remaining + self.b) }
    }

    pub(super) fn latency(&self, state: f64) -> Option<f64> {
        let latency = if self.lif { 0.0 } else { (self.a / (state - 1.0) - self.b).max(0.0) };
        (state >= 1.0 + self.c).then_some(latency)
    }
}

impl Learning {
    /// The weight after a pulse that came `gap` ms from a spike, `early` or late.
    pub(super) fn paired(&self, weight: f64, gap: f64, early: bool) -> f64 {
        if gap > self.timeout * self.tau[0].max(self.tau[1]) {
            return weight;
        }
        let (side, goal) = if early { (0, self.max_weight) } else { (1, 0.0) };
        weight + (goal - weight) * self.eta[side] * (-gap / self.tau[side]).exp()
    }
}
