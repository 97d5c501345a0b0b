//! What the processor can do but safe Rust cannot ask for. This is the crate's only `unsafe`.
//!
//! - *Prefetch.* The synapses of a large network lie outside the cache, and a spike would wait
//!   longer for its row than it takes to deliver it.
//! - *Two pulses at once.* The compiler does not vectorize the innermost loop by itself. All
//!   indexing here is checked; only the arithmetic is spelled out.
//! - *Wider vectors.* Loops that draw random numbers or work out decays use AVX2 or AVX-512 where
//!   the processor has them.
//! - *Huge pages.* In a large array, finding the page of a row takes as long as fetching the row.
//!
//! None changes a result. The safe forms serve on other processors and under
//! `--cfg lifl_portable`, with which CI checks the same pinned spikes. docs/performance.md says how
//! to measure the gain.

use std::mem::MaybeUninit;
use std::sync::Arc;

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2", not(lifl_portable))))]
pub(crate) use portable::{hint, raise, with_wide_vectors};
#[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(lifl_portable)))]
pub(crate) use sse2::{hint, raise, with_wide_vectors};

/// One pulse: the level at `index` becomes `max(level, floor) + lift`, or stays NaN.
#[derive(Clone, Copy)]
pub(crate) struct Raise {
    pub(crate) index: usize,
    pub(crate) floor: f64,
    pub(crate) lift: f64,
    pub(crate) limit: f64,
}

impl Raise {
    /// Says whether the new level is at or over the limit.
    #[inline(always)]
    pub(crate) fn apply(self, levels: &mut [f64]) -> bool {
        let level = &mut levels[self.index];
        *level = if *level < self.floor { self.floor } else { *level } + self.lift;
        *level >= self.limit
    }
}

pub(crate) const LINE: usize = 64;

/// Fetches the start of `items`; a longer row the processor follows by itself.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T]) {
    let (start, bytes) = (items.as_ptr().cast::<i8>(), size_of_val(items).min(16 * LINE));
    let mut offset = 0;
    while offset < bytes {
        hint(start.wrapping_add(offset));
        offset += LINE;
    }
    // The items need not begin where a line does.
    hint(start.wrapping_add(bytes.saturating_sub(1)));
}

#[inline(always)]
pub(crate) fn prefetch_whole<T>(item: &T) {
    let start = std::ptr::from_ref(item).cast::<i8>();
    (0..size_of::<T>()).step_by(LINE).for_each(|offset| hint(start.wrapping_add(offset)));
}

/// Fetches the line in which item `index` begins, if there is such an item.
#[inline(always)]
pub(crate) fn prefetch_at<T>(items: &[T], index: usize) {
    hint(items.as_ptr().wrapping_add(index).cast());
}

/// An array that is allocated once, to be filled through [`Arc::make_mut`] before it is shared.
#[allow(unsafe_code)]
pub(crate) fn zeroed<T: Copy + Default>(len: usize) -> Arc<[T]> {
    let mut array = Arc::new_uninit_slice(len);
    let items = Arc::make_mut(&mut array);
    #[cfg(all(target_os = "linux", target_arch = "x86_64", not(lifl_portable)))]
    {
        const HUGE_PAGE: usize = 2 << 20;
        const MADV_HUGEPAGE: i32 = 14;
        unsafe extern "C" {
            fn madvise(address: *mut u8, bytes: usize, advice: i32) -> i32;
        }
        let (start, bytes) = (items.as_mut_ptr().cast::<u8>(), size_of_val(items));
        let skipped = start.align_offset(HUGE_PAGE);
        let whole = bytes.saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
        if whole > 0 {
            // SAFETY: the pages lie within the array, and this advice changes no contents. If it is
            // refused, the pages stay small.
            unsafe { madvise(start.wrapping_add(skipped), whole, MADV_HUGEPAGE) };
        }
    }
    items.fill(MaybeUninit::new(T::default()));
    // SAFETY: every item has just been written.
    unsafe { array.assume_init() }
}

#[allow(dead_code, reason = "only the test uses it where SSE2 serves")]
mod portable {
    #[inline(always)]
    pub(crate) fn hint(_: *const i8) {}

    #[inline(always)]
    pub(crate) fn with_wide_vectors<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    /// Applies eight pulses with distinct indices. Bit `i` says whether pulse `i` reached its limit.
    #[inline(always)]
    pub(crate) fn raise(levels: &mut [f64], pulse: impl Fn(usize) -> super::Raise) -> u8 {
        (0..8).fold(0, |bits, lane| bits | u8::from(pulse(lane).apply(levels)) << lane)
    }
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(lifl_portable)))]
#[allow(unsafe_code)]
mod sse2 {
    use std::arch::x86_64::*;
    use std::sync::LazyLock;

    use super::Raise;

    #[inline(always)]
    pub(crate) fn hint(address: *const i8) {
        // SAFETY: this module is compiled only with SSE2. A prefetch reads and writes nothing that
        // a program can observe, and cannot fault, whatever the address.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(address) }
    }

    /// Compiles `work` twice more, for AVX2 and AVX-512, if it is marked `#[inline(always)]`.
    #[inline(always)]
    pub(crate) fn with_wide_vectors<R>(work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2")]
        fn wide<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        #[target_feature(enable = "avx512f,avx512dq,avx512vl")]
        fn widest<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // The processors from before VBMI2 lower their clock for such vectors.
        static HAS_AVX512: LazyLock<bool> = LazyLock::new(|| {
            is_x86_feature_detected!("avx512f")
                && is_x86_feature_detected!("avx512dq")
                && is_x86_feature_detected!("avx512vl")
                && is_x86_feature_detected!("avx512vbmi2")
        });
        if *HAS_AVX512 {
            // SAFETY: the processor has been found to have these features.
            unsafe { widest(work) }
        } else if is_x86_feature_detected!("avx2") {
            // SAFETY: as above.
            unsafe { wide(work) }
        } else {
            work()
        }
    }

    #[inline(always)]
    pub(crate) fn raise(levels: &mut [f64], pulse: impl Fn(usize) -> Raise) -> u8 {
        let reached = [
            raise_two(levels, pulse(0), pulse(1)),
            raise_two(levels, pulse(2), pulse(3)),
            raise_two(levels, pulse(4), pulse(5)),
            raise_two(levels, pulse(6), pulse(7)),
        ];
        // SAFETY: this module is compiled only with SSE2, and these touch no memory.
        unsafe {
            let four = |low, high| _mm_movemask_ps(_mm_shuffle_ps::<0x88>(low, high));
            (four(reached[0], reached[1]) + 16 * four(reached[2], reached[3])) as u8
        }
    }

    #[inline(always)]
    fn raise_two(levels: &mut [f64], a: Raise, b: Raise) -> __m128 {
        // SAFETY: this module is compiled only with SSE2, and these touch no memory.
        unsafe {
            let old = _mm_setr_pd(levels[a.index], levels[b.index]);
            // Where either is NaN, this gives its second operand.
            let clamped = _mm_max_pd(_mm_setr_pd(a.floor, b.floor), old);
            let new = _mm_add_pd(clamped, _mm_setr_pd(a.lift, b.lift));
            levels[a.index] = _mm_cvtsd_f64(new);
            levels[b.index] = _mm_cvtsd_f64(_mm_unpackhi_pd(new, new));
            _mm_castpd_ps(_mm_cmple_pd(_mm_setr_pd(a.limit, b.limit), new))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn raising_gives_the_bits_of_the_safe_form() {
        let numbers = [-1.0, -0.0, 0.0, 0.52, 1.04, 1.04f64.next_up(), f64::NAN, f64::INFINITY];
        let mut rng = crate::SeededRng::new(1);
        for _ in 0..10_000 {
            let mut fast = [(); 11].map(|()| numbers[rng.below(8)]);
            let pulses: [Raise; 8] = std::array::from_fn(|lane| {
                let [floor, lift, limit] = [(); 3].map(|()| numbers[rng.below(6)]);
                Raise { index: lane * 4 % 11, floor, lift, limit }
            });
            let mut safe = fast;
            assert_eq!(
                raise(&mut fast, |lane| pulses[lane]),
                portable::raise(&mut safe, |lane| pulses[lane])
            );
            assert_eq!(fast.map(f64::to_bits), safe.map(f64::to_bits));
        }
    }
}
