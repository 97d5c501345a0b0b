//! The one order of all events, as numbers that sort.

/// An event's place in the order: the bits of its time, which is never negative, then its rank.
pub(crate) type Stamp = u128;

/// An event's place within an instant: its kind in the top two bits, then its place in the kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rank(pub(crate) u64);

impl Rank {
    pub(super) const ORDINAL_BITS: u32 = 30;

    /// A spike of the neuron with this number in the whole network.
    #[inline]
    pub(super) fn firing(neuron: u32) -> Self {
        Self(neuron.into())
    }

    /// A pulse from that neuron, over the edge synapse with this ordinal in its module.
    #[inline]
    pub(super) fn arrival(neuron: u32, ordinal: u32) -> Self {
        Self(1 << 62 | u64::from(neuron) << Self::ORDINAL_BITS | u64::from(ordinal))
    }

    #[inline]
    pub(super) fn stimulus(index: usize) -> Self {
        Self(2 << 62 | index as u64)
    }

    pub(super) fn injection(serial: u64) -> Self {
        Self(3 << 62 | serial)
    }

    /// What [`injection`](Self::injection) was given.
    #[cfg(feature = "snapshot")]
    pub(super) fn serial(self) -> u64 {
        self.0 & !(3 << 62)
    }

    /// What [`arrival`](Self::arrival) was given.
    #[inline]
    pub(super) fn neuron_and_ordinal(self) -> (u32, u32) {
        ((self.0 >> Self::ORDINAL_BITS) as u32, self.0 as u32 & ((1 << Self::ORDINAL_BITS) - 1))
    }

    #[inline]
    pub(super) fn at(self, time: f64) -> Stamp {
        Stamp::from(time.to_bits()) << 64 | Stamp::from(self.0)
    }
}

#[inline]
pub(super) fn time_of(stamp: Stamp) -> f64 {
    f64::from_bits((stamp >> 64) as u64)
}

/// The smaller of two times. Unlike `f64::min`, which looks out for NaN, it is one instruction.
#[inline]
pub(super) fn earlier(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
