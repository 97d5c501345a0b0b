//! The one order of all events, as numbers that sort.

/// An event's place in the order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Stamp {
    /// The bits of its time, which is never negative.
    time: u64,
    /// How often summed pulses have acted in this instant. Each time, the ranks begin anew.
    round: u32,
    rank: Rank,
    /// Orders the pulses of one external spike, where several slices record them.
    place: u32,
}

/// An event's place within an instant: its kind in the top bits, then its place in the kind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rank(u64);

impl Rank {
    /// What fits beside the number of a spike, and beside the blocks of a background.
    pub(in crate::engine) const MOST_STIMULI: usize = 1 << 25;

    /// A spike of the neuron with this number in the whole network.
    #[inline]
    pub(in crate::engine) fn firing(neuron: u32) -> Self {
        Self(neuron.into())
    }

    /// A pulse from that neuron. The `ordinal` sorts the edge synapses that leave it.
    #[inline]
    pub(in crate::engine) fn arrival(neuron: u32, ordinal: u32) -> Self {
        Self(1 << 62 | u64::from(neuron) << 30 | u64::from(ordinal))
    }

    /// A spike of the stimulus with this `index`. Its `number` is needed only among slices.
    #[inline]
    pub(in crate::engine) fn stimulus(index: usize, number: u32) -> Self {
        Self(4 << 61 | (index as u64) << 32 | u64::from(number))
    }

    /// A pulse of background to this `neuron` of its module.
    #[inline]
    pub(in crate::engine) fn background(index: usize, neuron: u32) -> Self {
        Self(5 << 61 | (index as u64) << 32 | u64::from(neuron))
    }

    pub(in crate::engine) fn injection(serial: u64) -> Self {
        Self(6 << 61 | serial)
    }

    #[inline]
    pub(in crate::engine) fn at(self, time: f64) -> Stamp {
        Stamp { time: time.to_bits(), round: 0, rank: self, place: 0 }
    }
}

impl Stamp {
    #[inline]
    pub(in crate::engine) fn time(self) -> f64 {
        f64::from_bits(self.time)
    }

    #[inline]
    pub(in crate::engine) fn with_place(self, place: u32) -> Self {
        Self { place, ..self }
    }

    /// The same, in the round of `other` if they share an instant.
    #[inline(always)]
    pub(in crate::engine) fn in_round_of(self, other: Self) -> Self {
        Self { round: if self.time == other.time { other.round } else { 0 }, ..self }
    }

    /// The same, once the summed pulses of its instant have acted for the first time.
    pub(in crate::engine) fn after_sums(self) -> Self {
        Self { round: 1, ..self }
    }

    /// The start of the round after this one's, or of the second if that was before `time`.
    pub(in crate::engine) fn next_round(self, time: f64) -> Self {
        let first = Rank::default().at(time).in_round_of(self);
        Self { round: first.round + 1, ..first }
    }

    #[cfg(feature = "mpi")]
    pub(crate) fn to_words(self) -> [u64; 3] {
        [self.time, self.rank.0, u64::from(self.round) << 32 | u64::from(self.place)]
    }

    #[cfg(feature = "mpi")]
    pub(crate) fn from_words([time, rank, rest]: [u64; 3]) -> Self {
        Self { time, round: (rest >> 32) as u32, rank: Rank(rank), place: rest as u32 }
    }
}

/// The smaller of two times. Unlike `f64::min`, which looks out for NaN, it is one instruction.
#[inline(always)]
pub(in crate::engine) fn earlier(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
