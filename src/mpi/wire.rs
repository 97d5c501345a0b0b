//! Values as 64-bit words. All ranks run the same release, so the layout is free to change.

use crate::engine::queue::{Delivery, Stamp};
use crate::engine::record::log::{FiringEntry, InputEntry, Log, SampleEntry, SignalEntry};
use crate::sink::interest::Selection;
use crate::sink::probe::Choice;
use crate::sink::{Burning, Interest, Probe, Sender};
use crate::stimulus::StimulusId;
use crate::{EdgeId, ModuleId, Synapse, Synapses};

#[derive(Default)]
pub(super) struct Writer(pub(super) Vec<u64>);

pub(super) struct Reader<'a>(pub(super) &'a [u64]);

/// A value that takes `N` words.
pub(super) trait Packed<const N: usize>: Sized {
    fn pack(&self) -> [u64; N];
    fn unpack(words: [u64; N]) -> Self;
}

impl Writer {
    pub(super) fn word(&mut self, word: u64) {
        self.0.push(word);
    }

    pub(super) fn list<const N: usize>(&mut self, items: &[impl Packed<N>]) {
        self.word(items.len() as u64);
        self.0.extend(items.iter().flat_map(Packed::pack));
    }

    pub(super) fn text(&mut self, text: &str) {
        self.list(&text.chars().map(u64::from).collect::<Vec<_>>());
    }

    pub(super) fn log(&mut self, log: &Log) {
        self.list(&log.firings);
        self.list(&log.inputs);
        self.list(&log.burnings);
        self.list(&log.burning_runs);
        self.list(&log.signal);
        self.list(&log.samples);
        self.list(&log.sampled);
    }

    pub(super) fn interest(&mut self, interest: &Interest) {
        interest.kinds.iter().for_each(|selection| self.selection(selection));
        self.word(interest.probes.len() as u64);
        for (probe, selection) in &interest.probes {
            self.0.extend([probe.interval.to_bits(), probe.choices.len() as u64]);
            probe.choices.iter().for_each(|choice| self.choice(choice));
            self.selection(selection);
        }
    }

    fn selection(&mut self, selection: &Selection) {
        self.word(u64::from(*selection == Selection::All));
        self.list(if let Selection::These(modules) = selection { modules } else { &[] });
    }

    fn choice(&mut self, choice: &Choice) {
        let (kind, owner, indices) = match choice {
            Choice::States(module, neurons) => (0, module.index(), Some(neurons)),
            Choice::Weights(Synapses::Module(module), chosen) => {
                (1, module.index(), chosen.as_ref())
            }
            Choice::Weights(Synapses::Edge(edge), chosen) => (2, edge.index(), chosen.as_ref()),
            Choice::Weights(Synapses::All, chosen) => (3, 0, chosen.as_ref()),
        };
        self.0.extend([kind, owner as u64, indices.is_some().into()]);
        self.list(indices.map_or(&[][..], Vec::as_slice));
    }
}

impl<'a> Reader<'a> {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn word(&mut self) -> u64 {
        self.0.split_off_first().copied().unwrap_or_default()
    }

    pub(super) fn list<const N: usize, T: Packed<N>>(
        &mut self,
    ) -> impl Iterator<Item = T> + use<'a, N, T> {
        let length = self.word() as usize * N;
        let (items, _) = self.0.split_off(..length).unwrap_or_default().as_chunks();
        items.iter().map(|&words| T::unpack(words))
    }

    pub(super) fn text(&mut self) -> String {
        self.list().filter_map(|word: u64| char::from_u32(word as u32)).collect()
    }

    pub(super) fn log_into(&mut self, log: &mut Log) {
        log.firings.extend(self.list::<_, FiringEntry>());
        log.inputs.extend(self.list::<_, InputEntry>());
        log.burnings.extend(self.list::<_, Burning>());
        log.burning_runs.extend(self.list::<_, (Stamp, usize)>());
        log.signal.extend(self.list::<_, SignalEntry>());
        log.samples.extend(self.list::<_, SampleEntry>());
        log.sampled.extend(self.list::<_, f64>());
    }

    pub(super) fn interest(&mut self) -> Interest {
        let kinds = std::array::from_fn(|_| self.selection());
        let probes = (0..self.word()).map(|_| (self.probe(), self.selection())).collect();
        Interest { kinds, probes }
    }

    fn selection(&mut self) -> Selection {
        let (all, named) = (self.word() == 1, Selection::of(self.list()));
        if all { Selection::All } else { named }
    }

    fn probe(&mut self) -> Probe {
        let interval = f64::from_bits(self.word());
        let choices: Vec<_> = (0..self.word()).map(|_| self.choice()).collect();
        Probe { interval, choices: choices.into() }
    }

    fn choice(&mut self) -> Choice {
        let (kind, owner, is_chosen) = (self.word(), self.word() as usize, self.word() == 1);
        let indices: Vec<usize> = self.list().collect();
        let synapses = match kind {
            0 => return Choice::States(ModuleId::new(owner), indices),
            1 => ModuleId::new(owner).into(),
            2 => EdgeId::new(owner).into(),
            _ => Synapses::All,
        };
        Choice::Weights(synapses, is_chosen.then_some(indices))
    }
}

fn join(high: u32, low: u32) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

fn split(word: u64) -> (u32, u32) {
    ((word >> 32) as u32, word as u32)
}

impl Packed<1> for u64 {
    fn pack(&self) -> [u64; 1] {
        [*self]
    }

    fn unpack([word]: [u64; 1]) -> Self {
        word
    }
}

impl Packed<1> for usize {
    fn pack(&self) -> [u64; 1] {
        [*self as u64]
    }

    fn unpack([word]: [u64; 1]) -> Self {
        word as usize
    }
}

impl Packed<1> for f64 {
    fn pack(&self) -> [u64; 1] {
        [self.to_bits()]
    }

    fn unpack([bits]: [u64; 1]) -> Self {
        Self::from_bits(bits)
    }
}

impl Packed<1> for ModuleId {
    fn pack(&self) -> [u64; 1] {
        [self.index() as u64]
    }

    fn unpack([index]: [u64; 1]) -> Self {
        Self::new(index as usize)
    }
}

impl Packed<3> for Synapse {
    fn pack(&self) -> [u64; 3] {
        [
            join(self.from as u32, self.to as u32),
            self.signed_weight().to_bits(),
            self.delay.to_bits(),
        ]
    }

    fn unpack([ends, weight, delay]: [u64; 3]) -> Self {
        let (from, to) = split(ends);
        let synapse = Self::new(from as usize, to as usize, 0.0).delay(f64::from_bits(delay));
        synapse.with_signed_weight(f64::from_bits(weight))
    }
}

impl Packed<4> for Delivery {
    fn pack(&self) -> [u64; 4] {
        let Self { time, sent_at, sender, edge, start, end } = *self;
        [time.to_bits(), sent_at.to_bits(), join(sender, edge), join(start, end)]
    }

    fn unpack([time, sent_at, origin, synapses]: [u64; 4]) -> Self {
        let ([time, sent_at], (sender, edge)) =
            ([time, sent_at].map(f64::from_bits), split(origin));
        let (start, end) = split(synapses);
        Self { time, sent_at, sender, edge, start, end }
    }
}

impl Packed<4> for (Stamp, usize) {
    fn pack(&self) -> [u64; 4] {
        let [time, rank, place] = self.0.to_words();
        [time, rank, place, self.1 as u64]
    }

    fn unpack([stamp @ .., length]: [u64; 4]) -> Self {
        (Stamp::from_words(stamp), length as usize)
    }
}

impl Packed<4> for FiringEntry {
    fn pack(&self) -> [u64; 4] {
        let [time, rank, place] = self.stamp.to_words();
        [time, rank, place, join(self.module, self.neuron)]
    }

    fn unpack([stamp @ .., address]: [u64; 4]) -> Self {
        let (module, neuron) = split(address);
        Self { stamp: Stamp::from_words(stamp), module, neuron }
    }
}

impl Packed<5> for InputEntry {
    fn pack(&self) -> [u64; 5] {
        let ([time, rank, place], sources) = (self.stamp.to_words(), &self.sources);
        [time, rank, place, join(self.module, self.stimulus), join(sources.start, sources.end)]
    }

    fn unpack([stamp @ .., address, sources]: [u64; 5]) -> Self {
        let ((module, stimulus), (first, end)) = (split(address), split(sources));
        Self { stamp: Stamp::from_words(stamp), module, stimulus, sources: first..end }
    }
}

impl Packed<3> for SignalEntry {
    fn pack(&self) -> [u64; 3] {
        [self.bin, join(self.module, self.part), self.sum.to_bits()]
    }

    fn unpack([bin, address, sum]: [u64; 3]) -> Self {
        let (module, part) = split(address);
        Self { bin, module, part, sum: f64::from_bits(sum) }
    }
}

impl Packed<4> for SampleEntry {
    fn pack(&self) -> [u64; 4] {
        [join(self.tap, self.first_column), self.columns as u64, self.first_row, self.rows as u64]
    }

    fn unpack([address, columns, first_row, rows]: [u64; 4]) -> Self {
        let (tap, first_column) = split(address);
        Self { tap, first_column, columns: columns as usize, first_row, rows: rows as usize }
    }
}

impl Packed<10> for Burning {
    fn pack(&self) -> [u64; 10] {
        let (kind, owner, number) = match self.sender {
            Sender::Neuron { module, neuron } => (0, module.index(), neuron),
            Sender::Source { stimulus, source } => (1, stimulus.index(), source),
            Sender::Injection => (2, 0, 0),
        };
        [
            join(self.module.index() as u32, self.neuron as u32),
            join(owner as u32, number as u32),
            join(kind, self.refractory.into()),
            self.time.to_bits(),
            self.sent_at.to_bits(),
            self.weight.to_bits(),
            self.amplitude.to_bits(),
            self.before.to_bits(),
            self.after.to_bits(),
            self.fires_at.unwrap_or(f64::NAN).to_bits(),
        ]
    }

    fn unpack([receiver, sender, flags, numbers @ ..]: [u64; 10]) -> Self {
        let [time, sent_at, weight, amplitude, before, after, fires_at] =
            numbers.map(f64::from_bits);
        let indices = |word| <[u32; 2]>::from(split(word)).map(|half| half as usize);
        let ([module, neuron], [owner, number]) = (indices(receiver), indices(sender));
        let (kind, refractory) = split(flags);
        let sender = match kind {
            0 => Sender::Neuron { module: ModuleId::new(owner), neuron: number },
            1 => Sender::Source { stimulus: StimulusId::new(owner), source: number },
            _ => Sender::Injection,
        };
        let (module, refractory) = (ModuleId::new(module), refractory == 1);
        let fires_at = Some(fires_at).filter(|time| !time.is_nan());
        Self {
            time,
            module,
            neuron,
            sender,
            sent_at,
            weight,
            amplitude,
            before,
            after,
            fires_at,
            refractory,
        }
    }
}
