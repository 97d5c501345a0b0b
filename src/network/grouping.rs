//! Joins modules into the groups that can run side by side.

/// Below this delay, in ms, a barrier costs more than the work between two of them, unless the
/// modules are large.
const SHORT_WINDOW: f64 = 0.05;

/// For large modules: the least product of a window in ms and the synapses of an average module.
/// At 10 Hz that makes 50 pulses.
const WORTHWHILE_WINDOW: f64 = 5_000.0;

/// No shorter delay, in ms, is sure to move a time at all.
const SHORTEST_WINDOW: f64 = 1e-3;

/// Below this delay, in ms, modules are joined as long as that leaves many small groups.
const COMFORTABLE_WINDOW: f64 = 1.0;

/// How many groups' worth of neurons a network keeps when it joins modules for comfort.
const FEWEST_GROUPS: usize = 16;

/// The most neurons in a group joined for comfort, so that their states stay in cache.
const LARGEST_GROUP: usize = 4096;

/// Two modules, or twice the same, that synapses join, and their shortest delay.
pub(super) struct Tie {
    pub(super) modules: [usize; 2],
    pub(super) delay: f64,
}

#[derive(Clone, Default)]
pub(crate) struct Grouping {
    /// The modules of each group, in ascending order.
    pub(crate) members: Vec<Vec<usize>>,
    pub(crate) seats: Vec<Seat>,
    /// Infinite if no edge joins two groups.
    pub(crate) opaque_period: f64,
    /// For each group, the shortest delay with which its neurons reach one another: 0 if a module
    /// has synapses inside, and infinite if they never do.
    inner_delays: Vec<f64>,
    shortest_window: f64,
}

/// Where a module sits.
#[derive(Clone, Copy)]
pub(crate) struct Seat {
    pub(crate) group: usize,
    /// Its place among the group's members.
    pub(crate) member: usize,
}

impl Grouping {
    /// For modules of these `sizes`, with so many `synapses` in all.
    pub(super) fn new(sizes: &[usize], synapses: u64, mut ties: Vec<Tie>) -> Self {
        let shortest_window = (WORTHWHILE_WINDOW * sizes.len() as f64 / synapses as f64)
            .clamp(SHORTEST_WINDOW, SHORT_WINDOW);
        let small = (sizes.iter().sum::<usize>() / FEWEST_GROUPS).min(LARGEST_GROUP);
        let mut parents: Vec<usize> = (0..sizes.len()).collect();
        let mut neurons = sizes.to_vec();
        let mut opaque_period = f64::INFINITY;
        ties.sort_by(|a, b| a.delay.total_cmp(&b.delay));
        for &Tie { modules, delay } in &ties {
            let [a, b] = modules.map(|module| root(&mut parents, module));
            if a == b {
                continue;
            }
            let joined = neurons[a] + neurons[b];
            if delay >= shortest_window && (delay >= COMFORTABLE_WINDOW || joined > small) {
                opaque_period = delay;
                break;
            }
            parents[a.max(b)] = a.min(b);
            neurons[a.min(b)] = joined;
        }

        let mut members: Vec<Vec<usize>> = Vec::new();
        let mut seats: Vec<Seat> = Vec::with_capacity(sizes.len());
        for module in 0..sizes.len() {
            // A root is the first module of its group, so it is seated before the others.
            let first = root(&mut parents, module);
            let group = seats.get(first).map_or(members.len(), |seat| seat.group);
            if first == module {
                members.push(Vec::new());
            }
            seats.push(Seat { group, member: members[group].len() });
            members[group].push(module);
        }
        let mut inner_delays = vec![f64::INFINITY; members.len()];
        for Tie { modules, delay } in ties {
            let [a, b] = modules.map(|module| seats[module].group);
            if a == b {
                inner_delays[a] = inner_delays[a].min(delay);
            }
        }
        Self { members, seats, opaque_period, inner_delays, shortest_window }
    }

    /// If the group is one module whose neurons cannot affect one another within a window, the
    /// longest such window in ms. Then only each neuron's own pulses need an order.
    pub(crate) fn independence(&self, group: usize) -> Option<f64> {
        let delay = self.inner_delays[group];
        (self.members[group].len() == 1 && delay >= self.shortest_window).then_some(delay)
    }
}

fn root(parents: &mut [usize], mut module: usize) -> usize {
    while parents[module] != module {
        parents[module] = parents[parents[module]];
        module = parents[module];
    }
    module
}
