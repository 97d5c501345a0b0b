//! Decides which modules are cut into slices. It changes no result.

use crate::engine::group::Extent;
use crate::network::Share;
use crate::{Outline, Stimulus};

/// The rate in Hz at which neurons are taken to fire.
const RATE: f64 = 10.0;

/// What applying a pulse from outside costs, and what drawing it does, in pulses.
const INPUT_WORK: f64 = 3.0;
const DRAW_WORK: f64 = 5.0;

/// Unless threads were asked for: the least work of a slice in one window, in pulses, and the
/// longest that a window is taken to be, in ms.
const LEAST_WORK: f64 = 3_000.0;
const LONGEST_WINDOW: f64 = 2.0;

/// What this process runs of each group.
pub(in crate::engine) struct Slicing {
    /// For each group, its extents here, and whether other processes run some of it.
    groups: Vec<(Vec<Extent>, bool)>,
    /// The longest window, in ms.
    opaque_period: f64,
}

impl Slicing {
    /// For so many `threads`, which the user may `insist` on, and this `share` of each group.
    pub(in crate::engine) fn new(
        outline: &Outline,
        stimuli: &[Stimulus],
        threads: usize,
        insist: bool,
        share: impl Fn(usize) -> Option<Share>,
    ) -> Self {
        let (loads, draws) = loads(outline, stimuli);
        let own_load =
            |group: usize| share(group).map_or(0.0, |share| loads[group] / share.count as f64);
        let own_draws = |group: usize| share(group).map_or(0.0, |_| draws[group]);
        let total: f64 = (0..loads.len()).map(|group| own_load(group) + own_draws(group)).sum();
        let mut opaque_period = outline.grouping.opaque_period;
        let extents = |group: usize| {
            let Some(Share { index, count }) = share(group) else { return (Vec::new(), true) };
            let delay =
                outline.grouping.independence(group).filter(|_| outline.is_divisible(group));
            let size = outline.module_at(outline.grouping.members[group][0]).size;
            let most = delay.map_or(1, |delay| {
                let window = delay.min(outline.grouping.opaque_period).min(LONGEST_WINDOW);
                let work = (own_load(group) + own_draws(group)) * window / 1e3;
                if insist { usize::MAX } else { (work / LEAST_WORK) as usize }
            });
            let needed = |load: f64| Share::needed(load / total, threads).min(most).max(1);
            let slices = needed(own_load(group)).min(size / count).max(1);
            // Even with one slice, the generators get threads of their own.
            if needed(own_load(group) + own_draws(group)) * count == 1 {
                return (vec![Extent::Whole], false);
            }
            opaque_period = opaque_period.min(delay.unwrap_or(0.0));
            let first = |slice: usize| {
                (size as u64 * (index * slices + slice) as u64 / (count * slices) as u64) as usize
            };
            let own = (0..slices).map(|slice| first(slice)..first(slice + 1));
            let own = own.filter(|neurons| !neurons.is_empty()).map(Extent::Slice);
            (own.chain((index == 0).then_some(Extent::Observer)).collect(), count > 1)
        };
        let groups = (0..loads.len()).map(extents).collect();
        Self { groups, opaque_period }
    }

    /// For each group, its extents here, and whether other processes run some of it.
    pub(super) fn groups(&self) -> &[(Vec<Extent>, bool)] {
        &self.groups
    }

    pub(super) fn opaque_period(&self) -> f64 {
        self.opaque_period
    }
}

/// The likely work of each group in one second, in pulses: that which slices can share, and that of
/// its generators.
fn loads(outline: &Outline, stimuli: &[Stimulus]) -> (Vec<f64>, Vec<f64>) {
    let group_of = |module: crate::ModuleId| outline.grouping.seats[module.index()].group;
    let mut loads: Vec<_> = outline.loads().into_iter().map(|load| RATE * load as f64).collect();
    let mut draws = vec![0.0; loads.len()];
    for stimulus in stimuli {
        let size = outline.module_at(stimulus.module.index()).size;
        let (group, rate) = (group_of(stimulus.module), stimulus.known_rate(size));
        loads[group] += INPUT_WORK * rate;
        let drawer = if stimulus.is_background() { &mut loads } else { &mut draws };
        drawer[group] += DRAW_WORK * rate;
    }
    (loads, draws)
}
