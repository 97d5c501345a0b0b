//! The rows of FNS's CSV files.

use crate::sink::{Burning, Sender};
use crate::text::{RepeatingFloat, push_float, push_integer};
use crate::{Class, Outline};

/// The columns and the spelling of a file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Full,
    Matlab,
    Reduced,
    Gephi,
}

pub(super) const FIRING_HEADER: &str =
    "Firing Time, Firing Node, Firing Neuron, Neuron Type, External Source\n";
pub(super) const BURNING_HEADER: &str = "Burning Time, Firing Node, Firing Neuron, Burning Node, Burning Neuron, \
    External Source, From Internal State, To Internal State, Step in State, Post Synaptic Weight, \
    Pre Synaptic Weight, Instant to Fire, (Afferent) Firing Time\n";
pub(super) const GEPHI_HEADER: &str = "Firing, Burning\n";

/// Who spiked, as FNS sees it: external source `i` is neuron `n + i` of its module.
#[derive(Debug, Clone, Copy)]
pub(super) struct Origin {
    pub(super) module: usize,
    pub(super) neuron: usize,
    pub(super) external: bool,
}

impl Origin {
    /// The sender of a pulse into a module of `size` neurons.
    pub(super) fn of(burning: &Burning, size: usize) -> Self {
        let external =
            |source| Self { module: burning.module.index(), neuron: size + source, external: true };
        match burning.sender {
            Sender::Neuron { module, neuron } => {
                Self { module: module.index(), neuron, external: false }
            }
            Sender::Source { source, .. } => external(source),
            Sender::Injection => external(0),
        }
    }
}

/// Whether a pulse has the opposite of its sender's sign.
fn is_inverted(burning: &Burning, outline: &Outline) -> bool {
    let Sender::Neuron { module, neuron } = burning.sender else {
        return false;
    };
    let sender = outline.module_at(module.index());
    let class = usize::from(neuron >= sender.count(Class::Excitatory));
    sender.amplitudes[class] * burning.amplitude < 0.0
}

/// Whole rows of one form, waiting to be written.
#[derive(Debug)]
pub(super) struct Rows {
    pub(super) bytes: Vec<u8>,
    form: Form,
    /// The columns whose values the pulses of one spike share.
    repeating: [RepeatingFloat; 5],
}

const TIME: usize = 0;
const STEP: usize = 1;
const WEIGHT: usize = 2;
const AMPLITUDE: usize = 3;
const SENT_AT: usize = 4;

impl Rows {
    pub(super) fn new(form: Form, header: &str) -> Self {
        Self { bytes: header.into(), form, repeating: Default::default() }
    }

    pub(super) fn push_firing(&mut self, time: f64, origin: Origin, excitatory: bool) {
        self.repeated(TIME, time);
        self.pair(origin.module, origin.neuron, ", ");
        if self.form != Form::Reduced {
            self.flag(excitatory, ["inhibitory, ", "excitatory, "]);
        }
        self.flag(origin.external, ["false, ", "true, "]);
        self.end_row();
    }

    pub(super) fn push_burning(&mut self, burning: &Burning, origin: Origin, outline: &Outline) {
        // FNS reports the sum, before it is clamped at 0.
        let step = burning.amplitude * burning.weight;
        let sum = if burning.refractory { 0.0 } else { burning.before + step };
        match self.form {
            Form::Gephi if origin.external => return,
            Form::Gephi => {
                self.pair(origin.module, origin.neuron, "-");
                self.pair(burning.module.index(), burning.neuron, "-");
            }
            Form::Reduced => {
                self.repeated(TIME, burning.time);
                self.pair(burning.module.index(), burning.neuron, ", ");
                self.number(sum);
            }
            Form::Full | Form::Matlab => {
                self.repeated(TIME, burning.time);
                self.pair(origin.module, origin.neuron, ", ");
                self.pair(burning.module.index(), burning.neuron, ", ");
                self.flag(origin.external, ["false, ", "true, "]);
                if burning.refractory {
                    self.text(if self.form == Form::Full {
                        "refr, refr, refr, "
                    } else {
                        "0, 0, 0, "
                    });
                } else {
                    self.number(burning.before);
                    self.number(sum);
                    self.repeated(STEP, step);
                }
                // FNS puts the sign of an inverted synapse on its weight.
                let sign = if is_inverted(burning, outline) { -1.0 } else { 1.0 };
                self.repeated(WEIGHT, sign * burning.weight + 0.0);
                self.repeated(AMPLITUDE, sign * burning.amplitude);
                match burning.fires_at {
                    Some(time) => self.number(time),
                    None => self.text("-1, "),
                }
                self.repeated(SENT_AT, burning.sent_at);
            }
        }
        self.end_row();
    }

    fn text(&mut self, text: &str) {
        self.bytes.extend_from_slice(text.as_bytes());
    }

    fn flag(&mut self, flag: bool, words: [&str; 2]) {
        let words = if self.form == Form::Full { words } else { ["0, ", "1, "] };
        self.text(words[usize::from(flag)]);
    }

    fn pair(&mut self, module: usize, neuron: usize, between: &str) {
        push_integer(&mut self.bytes, module);
        self.text(between);
        push_integer(&mut self.bytes, neuron);
        self.text(", ");
    }

    fn number(&mut self, value: f64) {
        push_float(&mut self.bytes, value);
        self.end_number();
    }

    fn repeated(&mut self, column: usize, value: f64) {
        self.repeating[column].push(&mut self.bytes, value);
        self.end_number();
    }

    /// FNS writes a whole number without decimals.
    fn end_number(&mut self) {
        if self.bytes.ends_with(b".0") {
            self.bytes.truncate(self.bytes.len() - 2);
        }
        self.text(", ");
    }

    /// Puts the line ending in place of the last cell's separator.
    fn end_row(&mut self) {
        self.bytes.truncate(self.bytes.len() - 2);
        self.bytes.push(b'\n');
    }
}
