//! Typed names for the operations and attributes of a semantics.

use std::fmt;
use std::marker::PhantomData;
use std::sync::atomic::{AtomicU64, Ordering};

/// An operation that gives a `T`, with a state `S` and an argument `A`.
///
/// The handle works in the semantics that made it, and in its later clones and extensions.
pub struct Operation<T, S = (), A = ()>(Slot, PhantomData<fn(S, A) -> T>);

/// An attribute: a `T` that an [`Evaluator`](crate::Evaluator) computes at most once for a node.
///
/// The handle works in the semantics that made it, and in its later clones and extensions.
pub struct Attribute<T>(Slot, PhantomData<fn() -> T>);

/// An [`Operation`] or an [`Attribute`].
pub trait Handle<T, S, A>: Copy + sealed::HasSlot {}

impl<T, S, A> Handle<T, S, A> for Operation<T, S, A> {}

impl<T> Handle<T, (), ()> for Attribute<T> {}

impl<T, S, A> Operation<T, S, A> {
    pub(crate) fn new(slot: Slot) -> Self {
        Operation(slot, PhantomData)
    }
}

impl<T> Attribute<T> {
    pub(crate) fn new(slot: Slot) -> Self {
        Attribute(slot, PhantomData)
    }
}

macro_rules! impl_handle {
    ($name:ident<$($parameter:ident),*>) => {
        impl<$($parameter),*> Clone for $name<$($parameter),*> {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<$($parameter),*> Copy for $name<$($parameter),*> {}

        impl<$($parameter),*> fmt::Debug for $name<$($parameter),*> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_tuple(stringify!($name)).field(&self.0.index).finish()
            }
        }

        impl<$($parameter),*> HasSlot for $name<$($parameter),*> {
            fn slot(&self) -> Slot {
                self.0
            }
        }
    };
}

impl_handle!(Operation<T, S, A>);
impl_handle!(Attribute<T>);

pub(crate) use sealed::{HasSlot, Slot};

mod sealed {
    pub trait HasSlot {
        fn slot(&self) -> Slot;
    }

    /// A place in a semantics. The serial number tells it from that place in an unrelated one.
    #[derive(Clone, Copy, PartialEq, Eq)]
    pub struct Slot {
        pub(crate) index: usize,
        pub(super) serial: u64,
    }
}

impl Slot {
    pub(crate) fn new(index: usize) -> Slot {
        static SERIAL: AtomicU64 = AtomicU64::new(0);
        Slot { index, serial: SERIAL.fetch_add(1, Ordering::Relaxed) }
    }
}
