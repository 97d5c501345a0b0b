//! What a rule keeps, and how it gets into a snapshot.

/// What a [`Rule`](super::Rule) keeps for a synapse or a neuron. It starts as its default.
///
/// `()`, `f64`, `u32`, `bool` and [`Trace`](super::Trace) are states, and so are options, arrays and
/// tuples of states. Snapshots save all of these. A type of your own needs only `impl State for Mine
/// {}` to run, and both methods to be saved.
///
/// ```
/// use lifl::learning::{State, Trace};
///
/// #[derive(Clone, Default)]
/// struct Tag {
///     eligibility: Trace,
///     pulses: u32,
/// }
///
/// impl State for Tag {
///     fn save(&self, numbers: &mut Vec<f64>) -> bool {
///         (self.eligibility, self.pulses).save(numbers)
///     }
///
///     fn restore(numbers: &mut &[f64]) -> Option<Self> {
///         let (eligibility, pulses) = State::restore(numbers)?;
///         Some(Self { eligibility, pulses })
///     }
/// }
/// ```
pub trait State: Clone + Default + Send + 'static {
    /// Appends the state to the `numbers` of a snapshot, and gives `true`. The default gives `false`,
    /// and the snapshot is then refused.
    #[must_use]
    fn save(&self, numbers: &mut Vec<f64>) -> bool {
        let _ = numbers;
        false
    }

    /// Takes what [`save`](Self::save) appended off the front of `numbers`. Gives `None` if they are
    /// something else.
    fn restore(numbers: &mut &[f64]) -> Option<Self> {
        let _ = numbers;
        None
    }
}

impl State for f64 {
    fn save(&self, numbers: &mut Vec<f64>) -> bool {
        numbers.push(*self);
        true
    }

    fn restore(numbers: &mut &[f64]) -> Option<Self> {
        numbers.split_off_first().copied()
    }
}

impl State for u32 {
    fn save(&self, numbers: &mut Vec<f64>) -> bool {
        f64::from(*self).save(numbers)
    }

    fn restore(numbers: &mut &[f64]) -> Option<Self> {
        let number = f64::restore(numbers)?;
        Some(number as Self).filter(|&whole| f64::from(whole) == number)
    }
}

impl State for bool {
    fn save(&self, numbers: &mut Vec<f64>) -> bool {
        u32::from(*self).save(numbers)
    }

    fn restore(numbers: &mut &[f64]) -> Option<Self> {
        u32::restore(numbers).filter(|&number| number <= 1).map(|number| number == 1)
    }
}

impl<T: State> State for Option<T> {
    fn save(&self, numbers: &mut Vec<f64>) -> bool {
        self.is_some().save(numbers) && self.iter().all(|state| state.save(numbers))
    }

    fn restore(numbers: &mut &[f64]) -> Option<Self> {
        if bool::restore(numbers)? { T::restore(numbers).map(Some) } else { Some(None) }
    }
}

impl<T: State, const N: usize> State for [T; N]
where
    Self: Default,
{
    fn save(&self, numbers: &mut Vec<f64>) -> bool {
        self.iter().all(|state| state.save(numbers))
    }

    fn restore(numbers: &mut &[f64]) -> Option<Self> {
        let mut states = Self::default();
        for state in &mut states {
            *state = T::restore(numbers)?;
        }
        Some(states)
    }
}

macro_rules! tuple {
    ($($member:ident $place:tt),*) => {
        #[allow(unused_variables, reason = "the empty tuple has no numbers")]
        impl<$($member: State),*> State for ($($member,)*) {
            fn save(&self, numbers: &mut Vec<f64>) -> bool {
                true $(&& self.$place.save(numbers))*
            }

            fn restore(numbers: &mut &[f64]) -> Option<Self> {
                Some(($($member::restore(numbers)?,)*))
            }
        }
    };
}

tuple!();
tuple!(A 0, B 1);
tuple!(A 0, B 1, C 2);
tuple!(A 0, B 1, C 2, D 3);
