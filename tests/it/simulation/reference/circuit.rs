//! A network written out in full, and the equations of its neurons.

use lifl::sink::Sender;

use super::{Edit, Overrides, Rules, Variant};

/// A module, and a neuron in it.
pub(crate) type Address = (usize, usize);

#[derive(Debug)]
pub(crate) struct Circuit {
    pub(crate) populations: Vec<Population>,
    /// Those inside modules, then edge by edge.
    pub(crate) links: Vec<Link>,
    /// In the order that they take within an instant.
    pub(crate) externals: Vec<External>,
    /// In order of time.
    pub(crate) changes: Vec<(f64, Edit)>,
    pub(crate) signal_bin: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Population {
    pub(crate) initial: Vec<f64>,
    pub(crate) excitatory: usize,
    /// Excitatory, then inhibitory, as are the amplitudes.
    pub(crate) somas: [Soma; 2],
    pub(crate) amplitudes: [f64; 2],
    /// One for each neuron, in place of that of its class; or none.
    pub(crate) own_somas: Vec<Soma>,
    /// By the class of the sender.
    pub(crate) rules: [Rules; 2],
    pub(crate) max_weight: f64,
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
    pub(crate) reset: f64,
    pub(crate) floor: f64,
    pub(crate) bias: f64,
    pub(crate) sums: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub(crate) from: Address,
    pub(crate) to: Address,
    pub(crate) weight: f64,
    pub(crate) delay: f64,
    pub(crate) inverted: bool,
    /// Those of its edge, by the class of the sender.
    pub(crate) overrides: [Overrides; 2],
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
        let population = &self.populations[neuron.0];
        population.own_somas.get(neuron.1).unwrap_or(&population.somas[self.class(neuron)])
    }

    pub(super) fn rules(&self, link: &Link, variant: Variant) -> Rules {
        let class = if variant == Variant::RulesIgnoreClasses { 0 } else { self.class(link.from) };
        let shared = self.populations[link.to.0].rules[class];
        if variant == Variant::EdgesHaveNoRules {
            shared
        } else {
            shared.under(link.overrides[class])
        }
    }

    pub(super) fn amplitude(&self, neuron: Address) -> f64 {
        let [excitatory, inhibitory] = self.populations[neuron.0].amplitudes;
        [excitatory, -inhibitory.abs()][self.class(neuron)]
    }
}

impl Soma {
    /// The state so long after it was `state`, if it has not fired by then.
    pub(super) fn moved(&self, state: f64, elapsed: f64) -> f64 {
        let threshold = 1.0 + self.c;
        if state < threshold {
            let crossing = self.time_to_cross(state);
            return if elapsed < crossing {
                self.drifted(state, elapsed)
            } else {
                self.risen(threshold, elapsed - crossing)
            };
        }
        let (x, k) = (state - 1.0, (-self.a * self.bias).sqrt());
        let falling = if x < k && !self.lif {
            self.a / k * ((x / k).atanh() - (self.c / k).atanh())
        } else {
            f64::INFINITY
        };
        if elapsed < falling {
            self.risen(state, elapsed)
        } else {
            self.drifted(threshold, elapsed - falling)
        }
    }

    fn drifted(&self, mut state: f64, mut elapsed: f64) -> f64 {
        if self.exponential {
            let change = (state - self.bias * self.decay) * (-elapsed / self.decay).exp_m1();
            return (state + change).max(self.floor);
        }
        let speed = self.bias - self.decay * state.signum();
        if state * speed < 0.0 || state == 0.0 {
            let to_zero = if state == 0.0 { 0.0 } else { -state / speed };
            if elapsed >= to_zero {
                (state, elapsed) = (0.0, elapsed - to_zero);
                let speed = (self.bias.abs() - self.decay).max(0.0).copysign(self.bias);
                return (state + speed * elapsed).max(self.floor);
            }
        }
        (state + speed * elapsed).max(self.floor)
    }

    fn time_to_cross(&self, state: f64) -> f64 {
        let (threshold, rest) = (1.0 + self.c, self.bias * self.decay);
        match self.exponential {
            true if rest > threshold => {
                self.decay * ((threshold - state) / (rest - threshold)).ln_1p()
            }
            false if self.bias > self.decay && state < 0.0 => {
                -state / (self.bias + self.decay) + self.time_to_cross(0.0)
            }
            false if self.bias > self.decay => (threshold - state) / (self.bias - self.decay),
            _ => f64::INFINITY,
        }
    }

    /// Solves `dx/dt = x²/a + bias` for `x = S − 1`, by the addition theorems.
    fn risen(&self, state: f64, elapsed: f64) -> f64 {
        let (x, k) = (state - 1.0, (self.a * self.bias.abs()).sqrt());
        let turn = if self.bias > 0.0 {
            (k * elapsed / self.a).tan()
        } else {
            (k * elapsed / self.a).tanh()
        };
        match self.bias {
            _ if self.lif => 1.0 + self.c,
            0.0 => 1.0 + (x / (1.0 - x * elapsed / self.a).max(0.0)).min(self.a / self.b),
            bias => {
                1.0 + ((x + k.copysign(bias) * turn) / (1.0 - x * turn / k).max(0.0))
                    .min(self.a / self.b)
            }
        }
    }

    /// The time from `state` to a firing, if no pulse comes.
    pub(super) fn time_to_fire(&self, state: f64) -> Option<f64> {
        let (x, k, peak) = (state - 1.0, (self.a * self.bias.abs()).sqrt(), self.a / self.b);
        if state < 1.0 + self.c {
            let crossing = Some(self.time_to_cross(state)).filter(|time| time.is_finite())?;
            return Some(crossing + self.time_to_fire(1.0 + self.c)?);
        }
        match self.bias {
            _ if self.lif || x >= peak => Some(0.0),
            0.0 => Some((self.a / x - self.b).max(0.0)),
            bias if bias > 0.0 => Some(self.a / k * ((k / x).atan() - (k / peak).atan())),
            _ => (x > k).then(|| self.a / k * ((k / x).atanh() - (k / peak).atanh())),
        }
    }
}
