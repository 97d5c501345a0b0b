//! A stretch of the spikes of a stimulus, drawn once for all the slices of its module.

use super::Spike;

#[derive(Default)]
pub(crate) struct Spikes {
    times: Vec<f64>,
    sources: Vec<u32>,
    /// The end of each one's sources, and its scale. Empty while all are single and unscaled.
    volleys: Vec<(u32, f64)>,
}

impl Spikes {
    pub(crate) fn len(&self) -> usize {
        self.times.len()
    }

    pub(crate) fn times(&self) -> &[f64] {
        &self.times
    }

    /// The source of each, if all are single and unscaled.
    pub(crate) fn single_sources(&self) -> Option<&[u32]> {
        self.volleys.is_empty().then_some(&self.sources)
    }

    pub(crate) fn get(&self, index: usize) -> Spike {
        let first = self.sources[index];
        let (end, scale) = self.volleys.get(index).copied().unwrap_or((first + 1, 1.0));
        Spike::volley(self.times[index], first as usize..end as usize).scaled(scale)
    }

    pub(crate) fn clear(&mut self) {
        self.times.clear();
        self.sources.clear();
        self.volleys.clear();
    }

    pub(super) fn push(&mut self, Spike { time, first, end, scale }: Spike) {
        if end != first + 1 || scale != 1.0 || !self.volleys.is_empty() {
            let singles = &self.sources[self.volleys.len()..];
            self.volleys.extend(singles.iter().map(|&source| (source + 1, 1.0)));
            self.volleys.push((end as u32, scale));
        }
        self.times.push(time);
        self.sources.push(first as u32);
    }

    /// For a generator that gives nothing but single spikes.
    pub(super) fn extend(&mut self, times: &[f64], sources: &[u32]) {
        self.times.extend_from_slice(times);
        self.sources.extend_from_slice(sources);
    }
}
