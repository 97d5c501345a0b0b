//! Joins modules into the groups that can run side by side.

/// Below this delay, in ms, a barrier costs more than any work between two of them.
const SHORTEST_WINDOW: f64 = 0.05;

/// Below this delay, in ms, modules are joined as long as that leaves many small groups.
const COMFORTABLE_WINDOW: f64 = 1.0;

/// How many groups' worth of neurons a network keeps when it joins modules for comfort.
const FEWEST_GROUPS: usize = 16;

/// The most neurons in a group joined for comfort, so that their states stay in cache.
const LARGEST_GROUP: usize = 4096;

/// Two modules that an edge joins, and its shortest delay.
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
}

/// Where a module sits.
#[derive(Clone, Copy)]
pub(crate) struct Seat {
    pub(crate) group: usize,
    /// Its place among the group's members.
    pub(crate) member: usize,
}

impl Grouping {
    pub(super) fn new(sizes: &[usize], mut ties: Vec<Tie>) -> Self {
        let small = (sizes.iter().sum::<usize>() / FEWEST_GROUPS).min(LARGEST_GROUP);
        let mut parents: Vec<usize> = (0..sizes.len()).collect();
        let mut neurons = sizes.to_vec();
        let mut opaque_period = f64::INFINITY;
        ties.sort_by(|a, b| a.delay.total_cmp(&b.delay));
        for Tie { modules, delay } in ties {
            let [a, b] = modules.map(|module| root(&mut parents, module));
            if a == b {
                continue;
            }
            let joined = neurons[a] + neurons[b];
            if delay >= SHORTEST_WINDOW && (delay >= COMFORTABLE_WINDOW || joined > small) {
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
        Self { members, seats, opaque_period }
    }
}

fn root(parents: &mut [usize], mut module: usize) -> usize {
    while parents[module] != module {
        parents[module] = parents[parents[module]];
        module = parents[module];
    }
    module
}
