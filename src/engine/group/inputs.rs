//! All that reaches a group from outside the network: stimuli, background and injected pulses.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::sync::Arc;

use super::background::Background;
use super::circuit::Circuit;
use super::feed::Feed;
use super::population::Origin;
use super::{Attached, Setup, Source, Workspace};
use crate::RunError;
use crate::engine::dynamics::{LOOKAHEAD, Volley};
use crate::engine::prefetch::Footprint;
use crate::engine::queue::{Rank, Sieve, earlier};
use crate::engine::record::{Log, Sum, bin_of};
use crate::network::indices::Row;
use crate::sink::Sender;
use crate::stimulus::StimulusId;
use crate::stimulus::background::BlockTrain;
use crate::stimulus::spikes::Spikes;

#[derive(Default)]
pub(super) struct Inputs {
    /// In the order of their numbers.
    feeds: Vec<Feed>,
    /// One for each member that has any.
    backgrounds: Vec<Background>,
    /// The bits of each one's next time, and its place among the feeds and then the backgrounds.
    /// The place after those is that of the next look.
    upcoming: BinaryHeap<Reverse<(u64, usize)>>,
    /// By the bits of their time, and their serial number.
    injections: BTreeMap<(u64, u64), Injection>,
    ended_sums: Vec<EndedSum>,
    /// When to look next for the neurons that a bias takes over the threshold.
    next_look: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Injection {
    pub(super) member: usize,
    pub(super) neuron: usize,
    pub(super) amplitude: f64,
}

/// What a background that has ended has added to the open bin of the signal.
#[derive(Clone, Copy)]
struct EndedSum {
    member: usize,
    part: u32,
    progress: (u64, f64),
}

impl Inputs {
    pub(super) fn attach(&mut self, stimulus: Attached, source: Source) {
        let place = self.feeds.partition_point(|feed| feed.stimulus().id < stimulus.id);
        self.feeds.insert(place, Feed::new(stimulus, source));
    }

    pub(super) fn detach(&mut self, id: StimulusId, circuit: &Circuit) {
        self.feeds.retain(|feed| feed.stimulus().id != id);
        for background in &mut self.backgrounds {
            let member = background.member();
            let sums = background.remove(id, circuit).into_iter();
            self.ended_sums.extend(sums.map(|(part, progress)| EndedSum {
                member,
                part,
                progress,
            }));
        }
    }

    pub(super) fn reseed(&mut self, trial: u64, now: f64, circuit: &Circuit) {
        for feed in &mut self.feeds {
            let rng = feed.stimulus().rng(trial);
            feed.train().into_iter().for_each(|train| train.reseed(rng.clone(), now));
        }
        self.backgrounds.iter_mut().for_each(|it| it.reseed(trial, now, circuit));
    }

    pub(super) fn drop_injections(&mut self) {
        self.injections.clear();
    }

    pub(super) fn attach_background(
        &mut self,
        stimulus: Attached,
        blocks: &[BlockTrain],
        circuit: &Circuit,
    ) {
        let place = self.backgrounds.partition_point(|other| other.member() < stimulus.member);
        if self.backgrounds.get(place).is_none_or(|other| other.member() != stimulus.member) {
            self.backgrounds.insert(place, Background::new(stimulus.member));
        }
        self.backgrounds[place].add(&stimulus, blocks, circuit);
    }

    pub(super) fn inject(
        &mut self,
        time: f64,
        serial: u64,
        member: usize,
        neuron: usize,
        amplitude: f64,
    ) {
        self.injections.insert((time.to_bits(), serial), Injection { member, neuron, amplitude });
    }

    /// The time and the serial number of each, in order.
    pub(super) fn injections(&self) -> impl ExactSizeIterator<Item = (f64, u64, Injection)> {
        self.injections
            .iter()
            .map(|(&(bits, serial), &pulse)| (f64::from_bits(bits), serial, pulse))
    }

    pub(super) fn relay(&mut self, stimulus: StimulusId, spikes: Arc<Spikes>) {
        if let Ok(place) = self.feeds.binary_search_by_key(&stimulus, |feed| feed.stimulus().id) {
            self.feeds[place].relay(spikes);
        }
    }

    /// Comes before any run, so it also puts what has been attached in order.
    pub(super) fn watch(&mut self, circuit: &Circuit, now: f64, signal_bin: f64, log: &mut Log) {
        self.backgrounds
            .iter_mut()
            .for_each(|background| background.watch(circuit, signal_bin, log));
        self.ended_sums.retain(|&EndedSum { member, part, progress }| {
            let population = circuit.population(member);
            let is_open = population.recording().signal && progress.0 == bin_of(now, signal_bin);
            if is_open {
                Sum::new(population.module(), part, progress, signal_bin).report(log);
            }
            is_open
        });
        self.next_look = if circuit.has_crossings() {
            (now / LOOKAHEAD).ceil() * LOOKAHEAD
        } else {
            f64::INFINITY
        };
        self.sort();
    }

    pub(super) fn open_window(&mut self, sieve: &Sieve, end: f64, circuit: &Circuit) {
        self.feeds.iter_mut().for_each(|feed| feed.open_window(sieve, end, circuit));
        self.sort();
    }

    pub(super) fn report(&mut self, log: &mut Log) {
        self.backgrounds.iter_mut().for_each(|background| background.report(log));
    }

    pub(super) fn trace(&self, footprint: &mut Footprint) {
        footprint.add(&self.feeds);
    }

    fn sort(&mut self) {
        let feeds = self.feeds.iter().map(Feed::next_time);
        let times = feeds.chain(self.backgrounds.iter().map(Background::next_time));
        let times = times.chain(Some(self.next_look).filter(|time| time.is_finite()));
        self.upcoming.clear();
        self.upcoming.extend(times.map(f64::to_bits).zip(0..).map(Reverse));
    }

    #[inline(always)]
    fn next_stimulus(&self) -> f64 {
        self.upcoming.peek().map_or(f64::INFINITY, |&Reverse((bits, _))| f64::from_bits(bits))
    }

    #[inline(always)]
    fn next_injection(&self) -> f64 {
        self.injections
            .first_key_value()
            .map_or(f64::INFINITY, |(&(bits, _), _)| f64::from_bits(bits))
    }

    #[inline(always)]
    pub(super) fn next_time(&self) -> f64 {
        earlier(self.next_stimulus(), self.next_injection())
    }

    /// Delivers what is due at [`next_time`](Self::next_time), and perhaps more before `end`.
    #[inline(always)]
    pub(super) fn deliver_next(
        &mut self,
        end: f64,
        circuit: &mut Circuit,
        setup: &Setup,
        work: &mut Workspace,
    ) -> Result<(), RunError> {
        if self.next_injection() < self.next_stimulus() {
            self.deliver_injection(circuit, work);
            return Ok(());
        }
        let Some(&Reverse((_, place))) = self.upcoming.peek() else { return Ok(()) };
        // Most groups have one input, which can stay where it is.
        let is_alone = self.upcoming.len() == 1;
        let mut bound = earlier(self.next_injection(), end);
        if !is_alone {
            self.upcoming.pop();
            bound = earlier(bound, self.next_stimulus());
        }
        let time = if let Some(feed) = self.feeds.get_mut(place) {
            feed.deliver(bound, circuit, setup, work)?;
            feed.next_time()
        } else if let Some(background) = self.backgrounds.get_mut(place - self.feeds.len()) {
            background.deliver(bound, circuit, setup, work)?;
            background.next_time()
        } else {
            circuit.look_for_crossings(self.next_look);
            self.next_look += LOOKAHEAD;
            self.next_look
        };
        let entry = Reverse((time.to_bits(), place));
        match is_alone {
            true => self.upcoming.peek_mut().into_iter().for_each(|mut first| *first = entry),
            false => self.upcoming.push(entry),
        }
        Ok(())
    }

    #[inline(never)]
    fn deliver_injection(&mut self, circuit: &mut Circuit, work: &mut Workspace) {
        let Some(((bits, serial), pulse)) = self.injections.pop_first() else { return };
        let (time, Injection { member, neuron, amplitude }) = (f64::from_bits(bits), pulse);
        work.log.begin_pulse(Rank::injection(serial).at(time));
        work.count_event(1);
        let pulse = Volley::external(Row::Span { first: neuron, len: 1 }, true, amplitude);
        let origin = |_| Origin { sender: Sender::Injection, sent_at: time, stamp: None };
        let (population, firings) = circuit.receiver(member);
        population.receive_until_firing(time, &pulse, origin, (firings, &mut work.log));
    }
}

#[cfg(feature = "snapshot")]
mod snapshot {
    use super::{Circuit, EndedSum, Inputs};
    use crate::BuildError;
    use crate::engine::state::{restore_train, saved};

    impl Inputs {
        pub(in crate::engine) fn save(&mut self, circuit: &Circuit, run: &mut saved::Run) {
            for &EndedSum { member, part, progress } in &self.ended_sums {
                let module = circuit.population(member).module().index();
                run.ended_sums.push(saved::EndedSum { module, part, progress });
            }
            let stimuli = &mut run.stimuli;
            for feed in &mut self.feeds {
                let index = feed.stimulus().id.index();
                feed.train()
                    .into_iter()
                    .for_each(|train| stimuli[index].train = Some(train.save()));
            }
            self.backgrounds.iter().for_each(|background| background.save(stimuli));
        }

        pub(in crate::engine) fn restore_ended_sum(
            &mut self,
            member: usize,
            sum: &saved::EndedSum,
        ) {
            self.ended_sums.push(EndedSum { member, part: sum.part, progress: sum.progress });
        }

        pub(in crate::engine) fn restore(
            &mut self,
            run: &saved::Run,
            circuit: &Circuit,
            signal_bin: f64,
        ) -> Result<(), BuildError> {
            for feed in &mut self.feeds {
                let stimulus = feed.stimulus().clone();
                feed.train().map_or(Ok(()), |train| restore_train(train, &stimulus, run))?;
            }
            let mut backgrounds = self.backgrounds.iter_mut();
            let restored = backgrounds.try_for_each(|it| it.restore(run, circuit, signal_bin));
            restored.map_err(BuildError::at(|| "saved state"))
        }
    }
}
