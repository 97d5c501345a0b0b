//! The identifiers of modules and edges.

macro_rules! id_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(usize);

        impl $name {
            /// The one that was added as number `index`, counting from 0.
            pub const fn new(index: usize) -> Self {
                Self(index)
            }

            /// Its place in the order of adding, from 0.
            pub const fn index(self) -> usize {
                self.0
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.0.fmt(formatter)
            }
        }
    };
}
pub(crate) use id_type;

id_type! {
    /// Names a module of a network.
    ModuleId
}

id_type! {
    /// Names an edge of a network.
    EdgeId
}
