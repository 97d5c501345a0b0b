//! Sinks made of other sinks.

use super::interest::Selection;
use super::{Batch, Flow, Interest, Resumable, Sink, SinkError};
use crate::ModuleId;

/// A sink that hears only from some modules; see [`Sink::only`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Only<S> {
    sink: S,
    modules: Selection,
}

impl<S> Only<S> {
    pub(super) fn new(sink: S, modules: impl IntoIterator<Item = ModuleId>) -> Self {
        Self { sink, modules: Selection::of(modules) }
    }

    /// Gives the sink back.
    pub fn into_inner(self) -> S {
        self.sink
    }
}

impl<S> std::ops::Deref for Only<S> {
    type Target = S;

    fn deref(&self) -> &S {
        &self.sink
    }
}

impl<S: Sink> Sink for Only<S> {
    fn interest(&self) -> Interest {
        self.sink.interest().within(&self.modules)
    }

    fn record(&mut self, batch: &Batch<'_>) -> Result<Flow, SinkError> {
        self.sink.record(&Batch { interest: batch.interest.within(&self.modules), ..*batch })
    }

    fn flush(&mut self) -> Result<(), SinkError> {
        self.sink.flush()
    }

    fn finish(&mut self) -> Result<(), SinkError> {
        self.sink.finish()
    }
}

impl<S: Resumable> Resumable for Only<S> {
    fn save(&mut self) -> Result<Vec<u8>, SinkError> {
        self.sink.save()
    }

    fn restore(&mut self, saved: &[u8]) -> Result<(), SinkError> {
        self.sink.restore(saved)
    }
}

impl Sink for () {
    fn interest(&self) -> Interest {
        Interest::NOTHING
    }

    fn record(&mut self, _: &Batch<'_>) -> Result<Flow, SinkError> {
        Ok(Flow::Continue)
    }
}

macro_rules! pointer_sink {
    ($($pointer:ty),*) => {$(
        impl<S: Sink + ?Sized> Sink for $pointer {
            fn interest(&self) -> Interest {
                (**self).interest()
            }

            fn record(&mut self, batch: &Batch<'_>) -> Result<Flow, SinkError> {
                (**self).record(batch)
            }

            fn flush(&mut self) -> Result<(), SinkError> {
                (**self).flush()
            }

            fn finish(&mut self) -> Result<(), SinkError> {
                (**self).finish()
            }
        }

        impl<S: Resumable + ?Sized> Resumable for $pointer {
            fn save(&mut self) -> Result<Vec<u8>, SinkError> {
                (**self).save()
            }

            fn restore(&mut self, saved: &[u8]) -> Result<(), SinkError> {
                (**self).restore(saved)
            }
        }
    )*};
}
pointer_sink!(&mut S, Box<S>);

// Every member is served even after one has failed, so that the others lose nothing.
macro_rules! collection_sink {
    ($($collection:ty),*) => {$(
        impl<S: Sink> Sink for $collection {
            fn interest(&self) -> Interest {
                self.iter().fold(Interest::NOTHING, |all, sink| all | sink.interest())
            }

            fn record(&mut self, batch: &Batch<'_>) -> Result<Flow, SinkError> {
                let mut outcome = Ok(Flow::Continue);
                for sink in self.iter_mut() {
                    let flow = sink.record(&batch.narrowed(&sink.interest()));
                    if flow.is_err() && outcome.is_ok() || matches!(outcome, Ok(Flow::Continue)) {
                        outcome = flow;
                    }
                }
                outcome
            }

            fn flush(&mut self) -> Result<(), SinkError> {
                first_error(self.iter_mut().map(Sink::flush))
            }

            fn finish(&mut self) -> Result<(), SinkError> {
                first_error(self.iter_mut().map(Sink::finish))
            }
        }
    )*};
}
collection_sink!([S], Vec<S>, Option<S>);

fn first_error(results: impl Iterator<Item = Result<(), SinkError>>) -> Result<(), SinkError> {
    results.reduce(Result::and).unwrap_or(Ok(()))
}

macro_rules! tuple_sink {
    ($($name:ident $place:tt),*) => {
        impl<$($name: Sink),*> Sink for ($($name,)*) {
            fn interest(&self) -> Interest {
                Interest::NOTHING $(| self.$place.interest())*
            }

            fn record(&mut self, batch: &Batch<'_>) -> Result<Flow, SinkError> {
                [$(&mut self.$place as &mut dyn Sink),*].record(batch)
            }

            fn flush(&mut self) -> Result<(), SinkError> {
                [$(&mut self.$place as &mut dyn Sink),*].flush()
            }

            fn finish(&mut self) -> Result<(), SinkError> {
                [$(&mut self.$place as &mut dyn Sink),*].finish()
            }
        }
    };
}
tuple_sink!(A 0);
tuple_sink!(A 0, B 1);
tuple_sink!(A 0, B 1, C 2);
tuple_sink!(A 0, B 1, C 2, D 3);
tuple_sink!(A 0, B 1, C 2, D 3, E 4);
tuple_sink!(A 0, B 1, C 2, D 3, E 4, F 5);
tuple_sink!(A 0, B 1, C 2, D 3, E 4, F 5, G 6);
tuple_sink!(A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7);
