//! Delivers all the background input of one module, or of one slice of it.

mod blocks;

use super::circuit::{Circuit, Outside};
use super::population::Origin;
use super::{Attached, Setup, Workspace};
use crate::RunError;
use crate::engine::dynamics::{Gains, PulseTrain, Until, Volley};
use crate::engine::queue::{Rank, Stamp, earlier};
use crate::engine::record::{Log, Sum};
use crate::network::indices::Row;
use crate::sink::Sender;
use crate::stimulus::StimulusId;
use crate::stimulus::background::{BlockTrain, MOST_BLOCKS};
use blocks::{Blocks, Mark};

pub(super) struct Background {
    member: usize,
    /// By block, then by stimulus.
    streams: Vec<Stream>,
    has_one_stimulus: bool,
    /// With one stimulus, one for each neuron of the slice.
    marks: Vec<Mark>,
    next_time: f64,
}

/// The pulses of one stimulus into one block.
struct Stream {
    stimulus: Attached,
    block: usize,
    train: BlockTrain,
    gains: Gains,
    /// Before this time, the marks of its neurons tell of all its pulses.
    marked_until: f64,
    /// Whether it keeps the block's signal, as the slice with its first neuron does.
    leads: bool,
    signal: Option<Sum>,
}

impl Background {
    pub(super) fn new(member: usize) -> Self {
        let (streams, marks) = Default::default();
        Self { member, streams, has_one_stimulus: true, marks, next_time: f64::INFINITY }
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
                    marked_until: 0.0,
                    leads,
                    signal: None,
                });
            }
        }
        self.streams.sort_by_key(|stream| (stream.block, stream.stimulus.id));
        self.survey(circuit);
    }

    /// Ends a stimulus. Gives the parts of the signal that it was summing, each with its progress.
    pub(super) fn remove(&mut self, id: StimulusId, circuit: &Circuit) -> Vec<(u32, (u64, f64))> {
        let ended = self.streams.extract_if(.., |stream| stream.stimulus.id == id);
        let sums = ended.filter_map(|it| Some((it.part(), it.signal?.progress()))).collect();
        self.survey(circuit);
        sums
    }

    /// Comes after any change to the streams from outside.
    fn survey(&mut self, circuit: &Circuit) {
        self.has_one_stimulus = self.streams.is_sorted_by(|a, b| a.block < b.block);
        self.marks.clear();
        let own = circuit.population(self.member).neurons();
        for (place, stream) in self.streams.iter_mut().enumerate().filter(|_| self.has_one_stimulus)
        {
            let end = own.end.min(stream.train.neurons().end) - own.start;
            self.marks.resize(end, Mark::of_stream(place));
            stream.marked_until = 0.0;
        }
        self.find_next_time(circuit);
    }

    pub(super) fn reseed(&mut self, trial: u64, now: f64, circuit: &Circuit) {
        for Stream { stimulus, block, train, .. } in &mut self.streams {
            train.reseed(stimulus.rng(trial), *block, now.max(stimulus.window.start));
        }
        self.survey(circuit);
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
        let (population, _) = circuit.receiver(member);
        population.prepare(now);
        let is_recorded = population.recording().wants_each_input();
        // Until then the blocks have nothing to do with each other, so each takes all its pulses.
        let sweep_end = earlier(earlier(bound, now + slack), population.membranes().steady_until());
        if sweep_end > now && !is_recorded {
            if !self.marks.is_empty() && circuit.can_alternate(sweep_end, 1) {
                let mut blocks = Blocks::new(&mut self.streams, &mut self.marks);
                circuit.alternate(&mut blocks, sweep_end, setup, work)?;
            }
            let end = earlier(sweep_end, circuit.next_arrival());
            let deliver = |stream: &mut Stream, end| stream.sweep(end, circuit, setup, work);
            sweep(&mut self.streams, self.has_one_stimulus, end, deliver)?;
            // The firings that were passed over were not caused by the last of these pulses.
            work.log.begin_at(Stamp::default());
        } else if let (stream, others) = earliest(&mut self.streams)
            && stream.train.next_time() == now
        {
            match is_recorded {
                true => stream.deliver_recorded(circuit, setup, work)?,
                false => stream.deliver(|outside, gains| {
                    circuit.deliver_train(
                        member,
                        outside,
                        gains,
                        earlier(bound, others),
                        setup,
                        work,
                    )
                })?,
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

    /// Delivers some of its pulses before `end`, whatever firings come between.
    #[inline(always)]
    fn sweep(
        &mut self,
        end: f64,
        circuit: &mut Circuit,
        setup: &Setup,
        work: &mut Workspace,
    ) -> Result<(), RunError> {
        let (member, until) = (self.stimulus.member, Until { time: end, awaits_firings: false });
        self.deliver(|outside, gains| {
            circuit.deliver_train_alone(member, outside, gains, until, setup, work)
        })
    }

    /// Offers its next pulses to `take`, which says how many it has delivered.
    #[inline(always)]
    fn deliver(
        &mut self,
        take: impl FnOnce(Outside<'_>, &mut Gains) -> Result<usize, RunError>,
    ) -> Result<(), RunError> {
        let Attached { id, amplitude, .. } = self.stimulus;
        let (times, sources) = self.train.upcoming();
        let train = PulseTrain { times, sources, neurons: None, step: amplitude };
        let rank = |position: usize| Rank::background(id.index(), sources[position]);
        let taken =
            take(Outside { train, sum: Some(&mut self.signal), rank: &rank }, &mut self.gains)?;
        self.train.skip(taken);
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
            self.survey(circuit);
            Ok(())
        }
    }
}
