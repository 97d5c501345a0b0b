//! Delivers all the background input of one module, or of one slice of it.

use super::circuit::Circuit;
use super::population::Origin;
use super::{Attached, Setup, Workspace};
use crate::RunError;
use crate::engine::dynamics::{Gains, PulseTrain, Volley};
use crate::engine::queue::{Rank, earlier};
use crate::engine::record::{Log, Sum};
use crate::network::indices::Row;
use crate::sink::Sender;
use crate::stimulus::StimulusId;
use crate::stimulus::background::{BlockTrain, MOST_BLOCKS};

pub(super) struct Background {
    member: usize,
    /// By block, then by stimulus.
    streams: Vec<Stream>,
    has_one_stimulus: bool,
    next_time: f64,
}

/// The pulses of one stimulus into one block.
struct Stream {
    stimulus: Attached,
    block: usize,
    train: BlockTrain,
    gains: Gains,
    /// Whether it keeps the block's signal, as the slice with its first neuron does.
    leads: bool,
    signal: Option<Sum>,
}

impl Background {
    pub(super) fn new(member: usize) -> Self {
        Self { member, streams: Vec::new(), has_one_stimulus: true, next_time: f64::INFINITY }
    }

    pub(super) fn member(&self) -> usize {
        self.member
    }

    /// Takes those of the `blocks` of a stimulus that have some of its neurons.
    pub(super) fn add(&mut self, stimulus: &Attached, blocks: &[BlockTrain], circuit: &Circuit) {
        let own = circuit.population(self.member).neurons();
        for (block, train) in blocks.iter().enumerate() {
            if own.start.max(train.neurons().start) < own.end.min(train.neurons().end) {
                let (stimulus, leads) = (stimulus.clone(), own.contains(&train.neurons().start));
                self.streams.push(Stream {
                    stimulus,
                    block,
                    train: train.clone(),
                    gains: Gains::default(),
                    leads,
                    signal: None,
                });
            }
        }
        self.streams.sort_by_key(|stream| (stream.block, stream.stimulus.id));
        self.has_one_stimulus = self.streams.is_sorted_by(|a, b| a.block < b.block);
        self.find_next_time(circuit);
    }

    /// Ends a stimulus. Gives the parts of the signal that it was summing, each with its progress.
    pub(super) fn remove(&mut self, id: StimulusId, circuit: &Circuit) -> Vec<(u32, (u64, f64))> {
        let ended = self.streams.extract_if(.., |stream| stream.stimulus.id == id);
        let sums = ended.filter_map(|it| Some((it.part(), it.signal?.progress()))).collect();
        self.has_one_stimulus = self.streams.is_sorted_by(|a, b| a.block < b.block);
        self.find_next_time(circuit);
        sums
    }

    pub(super) fn reseed(&mut self, trial: u64, now: f64, circuit: &Circuit) {
        for Stream { stimulus, block, train, .. } in &mut self.streams {
            train.reseed(stimulus.rng(trial), *block, now.max(stimulus.window.start));
        }
        self.find_next_time(circuit);
    }

    pub(super) fn watch(&mut self, circuit: &Circuit, signal_bin: f64, log: &mut Log) {
        let population = circuit.population(self.member);
        for stream in &mut self.streams {
            let so_far = stream.signal.map_or((0, 0.0), |sum| sum.progress());
            let sum = Sum::new(population.module(), stream.part(), so_far, signal_bin);
            stream.signal = Some(sum).filter(|_| stream.leads && population.recording().signal);
        }
        self.report(log);
    }

    pub(super) fn report(&mut self, log: &mut Log) {
        self.streams
            .iter_mut()
            .flat_map(|stream| &mut stream.signal)
            .for_each(|sum| sum.report(log));
    }

    #[inline(always)]
    pub(super) fn next_time(&self) -> f64 {
        self.next_time
    }

    /// A slice sees only its own pulses, which cannot tell it when the module's origin moves. So
    /// while there is background, the origin moves as soon as it expires, with or without a pulse.
    #[inline]
    pub(super) fn find_next_time(&mut self, circuit: &Circuit) {
        let membranes = circuit.population(self.member).membranes();
        let pulses = self.streams.iter().map(|stream| stream.train.next_time());
        self.next_time = pulses.fold(f64::INFINITY, earlier);
        if self.next_time >= membranes.origin_holds_until() {
            for window in self.streams.iter().map(|stream| &stream.stimulus.window) {
                let expiry = membranes.origin_expiry().max(window.start);
                self.next_time = if expiry < window.end {
                    earlier(self.next_time, expiry)
                } else {
                    self.next_time
                };
            }
        }
    }

    /// Delivers its next pulse, and perhaps more that come before `bound`.
    #[inline]
    pub(super) fn deliver(
        &mut self,
        bound: f64,
        circuit: &mut Circuit,
        setup: &Setup,
        work: &mut Workspace,
    ) -> Result<(), RunError> {
        let (member, now, slack) = (self.member, self.next_time, circuit.slack());
        let bound = earlier(bound, circuit.next_arrival());
        let (population, _) = circuit.receiver(member);
        population.prepare(now);
        let is_recorded = population.recording().wants_each_input();
        let sweep_end = earlier(earlier(bound, now + slack), population.membranes().steady_until());
        if sweep_end > now && !is_recorded {
            // Until then the blocks have nothing to do with each other, so each takes all its pulses.
            let deliver =
                |stream: &mut Stream, bound| stream.deliver(bound, false, circuit, setup, work);
            sweep(&mut self.streams, self.has_one_stimulus, sweep_end, deliver)?;
        } else if let (stream, others) = earliest(&mut self.streams)
            && stream.train.next_time() == now
        {
            match is_recorded {
                true => stream.deliver_recorded(circuit, setup, work)?,
                false => {
                    let bound = earlier(earlier(bound, others), circuit.next_time());
                    stream.deliver(bound, true, circuit, setup, work)?;
                }
            }
        }
        self.find_next_time(circuit);
        Ok(())
    }
}

/// Has each block `deliver` its pulses before `end`.
#[inline(always)]
fn sweep(
    streams: &mut [Stream],
    has_one_stimulus: bool,
    end: f64,
    mut deliver: impl FnMut(&mut Stream, f64) -> Result<(), RunError>,
) -> Result<(), RunError> {
    if has_one_stimulus {
        for stream in streams {
            while stream.train.next_time() < end {
                deliver(stream, end)?;
            }
        }
        return Ok(());
    }
    for block in streams.chunk_by_mut(|a, b| a.block == b.block) {
        while let (stream, others) = earliest(block)
            && stream.train.next_time() < end
        {
            deliver(stream, earlier(end, others))?;
        }
    }
    Ok(())
}

/// The stream whose pulse comes first, and the time of the first pulse of the others.
#[inline(always)]
fn earliest(streams: &mut [Stream]) -> (&mut Stream, f64) {
    let (mut first, mut others) = (0, f64::INFINITY);
    for place in 1..streams.len() {
        let (time, best) = (streams[place].train.next_time(), streams[first].train.next_time());
        others = earlier(others, time.max(best));
        first = if time < best { place } else { first };
    }
    (&mut streams[first], others)
}

impl Stream {
    /// Its part of the module's signal.
    fn part(&self) -> u32 {
        (1 + self.stimulus.noise.serial * MOST_BLOCKS + self.block) as u32
    }

    #[inline(always)]
    fn deliver(
        &mut self,
        bound: f64,
        awaits_firings: bool,
        circuit: &mut Circuit,
        setup: &Setup,
        work: &mut Workspace,
    ) -> Result<(), RunError> {
        let Attached { id, member, amplitude, .. } = self.stimulus;
        let (times, sources) = self.train.upcoming();
        let train =
            PulseTrain { times, sources, neurons: u32::MAX, step: amplitude, awaits_firings };
        let (population, firings) = circuit.receiver(member);
        let progress = population.receive_train(
            &train,
            &mut self.gains,
            bound,
            Some(&mut self.signal),
            (firings, &mut work.log),
        );
        work.count_pulses(5 * progress.taken);
        if progress.fired {
            let (time, neuron) = (times[progress.taken - 1], sources[progress.taken - 1]);
            work.log.begin_pulse(Rank::background(id.index(), neuron).at(time));
            circuit.fire_at_once(member, neuron as usize, time, setup, work)?;
        }
        self.train.skip(progress.taken);
        Ok(())
    }

    #[inline(never)]
    fn deliver_recorded(
        &mut self,
        circuit: &mut Circuit,
        setup: &Setup,
        work: &mut Workspace,
    ) -> Result<(), RunError> {
        let Attached { id, member, amplitude, .. } = self.stimulus;
        let (time, neuron) = (self.train.next_time(), self.train.upcoming().1[0] as usize);
        self.train.skip(1);
        if let Some(signal) = &mut self.signal {
            signal.open(time, &mut work.log);
            signal.add(amplitude);
        }
        work.count_event(1);
        work.log.begin_pulse(Rank::background(id.index(), neuron as u32).at(time));
        let (population, firings) = circuit.receiver(member);
        if population.recording().inputs && population.neurons().contains(&neuron) {
            work.log.note_input(population.module(), id, neuron..neuron + 1);
        }
        let target = Row::Span { first: neuron, len: 1 };
        let pulse = Volley { summable: false, ..Volley::external(target, true, amplitude) };
        let sender = Sender::Source { stimulus: id, source: neuron };
        let origin = |_| Origin { sender, sent_at: time, stamp: None };
        if population.apply(time, &pulse, origin, (firings, &mut work.log)).fired {
            circuit.fire_at_once(member, neuron, time, setup, work)?;
        }
        Ok(())
    }
}

#[cfg(feature = "snapshot")]
mod snapshot {
    use super::{Background, Circuit, Sum};
    use crate::engine::state::{not_before, saved};
    use crate::parameter::Checked;

    impl Background {
        pub(in crate::engine) fn save(&self, stimuli: &mut [saved::Stimulus]) {
            for stream in self.streams.iter().filter(|stream| stream.leads) {
                let (position, signal) =
                    (stream.train.position(), stream.signal.map(|sum| sum.progress()));
                stimuli[stream.stimulus.id.index()].blocks.push(saved::Block { position, signal });
            }
        }

        pub(in crate::engine) fn restore(
            &mut self,
            run: &saved::Run,
            circuit: &Circuit,
            signal_bin: f64,
        ) -> Checked {
            let module = circuit.population(self.member).module();
            for stream in &mut self.streams {
                let blocks = &run.stimuli[stream.stimulus.id.index()].blocks;
                crate::parameter::index("block of background", stream.block, blocks.len())?;
                let saved::Block { position, signal } = blocks[stream.block];
                stream.train.seek(position);
                not_before(stream.train.next_time(), run.time)?;
                let signal = signal.filter(|_| stream.leads);
                stream.signal =
                    signal.map(|so_far| Sum::new(module, stream.part(), so_far, signal_bin));
            }
            self.find_next_time(circuit);
            Ok(())
        }
    }
}
