//! Arrays of small numbers, as narrow as their range allows.

use std::ops::Range;
use std::sync::Arc;

use crate::cpu::{prefetch, prefetch_at, zeroed};

/// A clone shares the numbers.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Indices {
    Narrow(Arc<[u16]>),
    Wide(Arc<[u32]>),
}

pub(crate) enum IndicesMut<'a> {
    Narrow(&'a mut [u16]),
    Wide(&'a mut [u32]),
}

/// A number in three bytes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Packed([u8; 3]);

impl Packed {
    /// Whether numbers below `bound` fit, and take less room than in [`Indices`].
    pub(crate) fn serves(bound: usize) -> bool {
        Indices::width(bound) > 3 && bound <= 1 << 24
    }

    pub(crate) fn new(number: u32) -> Self {
        let [bytes @ .., _] = number.to_le_bytes();
        Self(bytes)
    }
}

impl From<Packed> for u32 {
    #[inline(always)]
    fn from(Packed([low, middle, high]): Packed) -> Self {
        Self::from(u16::from_le_bytes([low, middle])) | Self::from(high) << 16
    }
}

impl From<Packed> for u64 {
    #[inline(always)]
    fn from(packed: Packed) -> Self {
        u32::from(packed).into()
    }
}

/// The targets of one spike.
#[derive(Clone, Copy)]
pub(crate) enum Row<'a> {
    Narrow(&'a [u16]),
    Wide(&'a [u32]),
    Packed(&'a [Packed]),
    /// Consecutive neurons.
    Span {
        first: usize,
        len: usize,
    },
}

impl Indices {
    /// The bytes that each takes, if all lie below `bound`.
    pub(crate) fn width(bound: usize) -> u64 {
        if bound <= 1 << 16 { 2 } else { 4 }
    }

    /// Room for `len` numbers below `bound`.
    pub(crate) fn zeroed(len: usize, bound: usize) -> Self {
        if Self::width(bound) == 2 { Self::Narrow(zeroed(len)) } else { Self::Wide(zeroed(len)) }
    }

    pub(crate) fn of(numbers: impl ExactSizeIterator<Item = u32>, bound: usize) -> Self {
        let mut indices = Self::zeroed(numbers.len(), bound);
        let mut open = indices.open();
        numbers.enumerate().for_each(|(index, number)| open.set(index, number));
        indices
    }

    pub(crate) fn open(&mut self) -> IndicesMut<'_> {
        match self {
            Self::Narrow(numbers) => IndicesMut::Narrow(Arc::make_mut(numbers)),
            Self::Wide(numbers) => IndicesMut::Wide(Arc::make_mut(numbers)),
        }
    }

    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Narrow(numbers) => numbers.len(),
            Self::Wide(numbers) => numbers.len(),
        }
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.len() as u64 * if matches!(self, Self::Narrow(_)) { 2 } else { 4 }
    }

    #[inline(always)]
    pub(crate) fn get(&self, index: usize) -> u32 {
        match self {
            Self::Narrow(numbers) => numbers[index].into(),
            Self::Wide(numbers) => numbers[index],
        }
    }

    #[inline(always)]
    pub(crate) fn row(&self, range: Range<usize>) -> Row<'_> {
        match self {
            Self::Narrow(numbers) => Row::Narrow(&numbers[range]),
            Self::Wide(numbers) => Row::Wide(&numbers[range]),
        }
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, range: Range<usize>) {
        match self {
            Self::Narrow(numbers) => prefetch(&numbers[range]),
            Self::Wide(numbers) => prefetch(&numbers[range]),
        }
    }

    #[inline(always)]
    pub(crate) fn prefetch_at(&self, index: usize) {
        match self {
            Self::Narrow(numbers) => prefetch_at(numbers, index),
            Self::Wide(numbers) => prefetch_at(numbers, index),
        }
    }
}

impl IndicesMut<'_> {
    /// Splits off the first `len`.
    pub(crate) fn take(&mut self, len: usize) -> Self {
        match self {
            Self::Narrow(numbers) => Self::Narrow(numbers.split_off_mut(..len).unwrap_or_default()),
            Self::Wide(numbers) => Self::Wide(numbers.split_off_mut(..len).unwrap_or_default()),
        }
    }

    /// Sets as many as there is room for.
    #[inline]
    pub(crate) fn fill(&mut self, numbers: impl Iterator<Item = u32>) {
        match self {
            Self::Narrow(all) => all.iter_mut().zip(numbers).for_each(|(it, new)| *it = new as u16),
            Self::Wide(all) => all.iter_mut().zip(numbers).for_each(|(it, new)| *it = new),
        }
    }

    #[inline(always)]
    pub(crate) fn get(&self, index: usize) -> u32 {
        match self {
            Self::Narrow(numbers) => numbers[index].into(),
            Self::Wide(numbers) => numbers[index],
        }
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, index: usize, number: u32) {
        match self {
            Self::Narrow(numbers) => numbers[index] = number as u16,
            Self::Wide(numbers) => numbers[index] = number,
        }
    }
}

impl Row<'_> {
    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Narrow(targets) => targets.len(),
            Self::Wide(targets) => targets.len(),
            Self::Packed(targets) => targets.len(),
            Self::Span { len, .. } => len,
        }
    }

    #[inline(always)]
    pub(crate) fn get(self, position: usize) -> usize {
        match self {
            Self::Narrow(targets) => targets[position].into(),
            Self::Wide(targets) => targets[position] as usize,
            Self::Packed(targets) => u32::from(targets[position]) as usize,
            Self::Span { first, .. } => first + position,
        }
    }

    #[inline(always)]
    pub(crate) fn part(self, positions: Range<usize>) -> Self {
        match self {
            Self::Narrow(targets) => Self::Narrow(&targets[positions]),
            Self::Wide(targets) => Self::Wide(&targets[positions]),
            Self::Packed(targets) => Self::Packed(&targets[positions]),
            Self::Span { first, .. } => {
                Self::Span { first: first + positions.start, len: positions.len() }
            }
        }
    }

    /// The positions of the targets that lie among some `neurons` of a module of this `size`, in a
    /// row that is in ascending order.
    #[inline(always)]
    pub(crate) fn positions_of(self, neurons: &Range<usize>, size: usize) -> Range<usize> {
        let first_from = |bound: usize| match self {
            _ if bound == 0 => 0,
            _ if bound == size => self.len(),
            Self::Narrow(row) => count_sorted_below(row, bound, size),
            Self::Wide(row) => count_sorted_below(row, bound, size),
            Self::Packed(_) | Self::Span { .. } => self.count_below(bound),
        };
        first_from(neurons.start)..first_from(neurons.end)
    }

    /// As on [`iter`](Self::iter), with a loop for each way of storing.
    #[inline(always)]
    pub(crate) fn for_each(self, mut visit: impl FnMut(usize)) {
        match self {
            Self::Narrow(targets) => targets.iter().for_each(|&target| visit(target.into())),
            Self::Packed(targets) => targets.iter().for_each(|&it| visit(u32::from(it) as usize)),
            _ => self.iter().for_each(visit),
        }
    }

    /// How many targets are numbered below `bound`.
    #[inline]
    pub(crate) fn count_below(self, bound: usize) -> usize {
        fn count<T: Copy + Into<u32>>(targets: &[T], bound: u32) -> usize {
            targets.iter().map(|&target| u32::from(target.into() < bound)).sum::<u32>() as usize
        }
        match self {
            Self::Narrow(targets) => count(targets, bound as u32),
            Self::Wide(targets) => count(targets, bound as u32),
            Self::Packed(targets) => count(targets, bound as u32),
            Self::Span { first, len } => bound.saturating_sub(first).min(len),
        }
    }

    #[inline]
    pub(crate) fn iter(self) -> impl Iterator<Item = usize> + Clone {
        (0..self.len()).map(move |position| self.get(position))
    }
}

/// Looks first where evenly spread targets would put the bound: a search from the middle would wait
/// for one line of memory after another.
fn count_sorted_below<T: Copy + Into<u32>>(row: &[T], bound: usize, size: usize) -> usize {
    const NEARBY: usize = 48;
    let is_below = |&target: &T| (target.into() as usize) < bound;
    let guess = (row.len() as u64 * bound as u64 / size as u64) as usize;
    let (start, end) = (guess.saturating_sub(NEARBY), row.len().min(guess + NEARBY));
    match row[start..end].partition_point(is_below) {
        0 => row[..start].partition_point(is_below),
        count if start + count == end => end + row[end..].partition_point(is_below),
        count => start + count,
    }
}
