//! Typed names for the operations and attributes of a semantics.

use std::fmt;

use crate::members::Slot;

/// An operation that gives a `T`, with a state `S` and an argument `A`.
///
/// The handle works in the semantics that made it, and in its later clones and extensions.
pub struct Operation<T, S = (), A = ()>(pub(crate) Slot<T, S, A>);

/// An attribute: a `T` that an [`Evaluator`](crate::Evaluator) computes at most once for a node.
///
/// The handle works in the semantics that made it, and in its later clones and extensions.
pub struct Attribute<T>(pub(crate) Slot<T, (), ()>);

/// An [`Operation`] or an [`Attribute`].
pub trait Handle<T, S, A>: Copy + sealed::HasSlot<T, S, A> {}

impl<T, S, A> Handle<T, S, A> for Operation<T, S, A> {}

impl<T> Handle<T, (), ()> for Attribute<T> {}

impl<T, S, A> sealed::HasSlot<T, S, A> for Operation<T, S, A> {
    #[inline]
    fn slot(&self) -> Slot<T, S, A> {
        self.0
    }
}

impl<T> sealed::HasSlot<T, (), ()> for Attribute<T> {
    #[inline]
    fn slot(&self) -> Slot<T, (), ()> {
        self.0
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
                f.debug_tuple(stringify!($name)).field(&self.0.index()).finish()
            }
        }
    };
}

impl_handle!(Operation<T, S, A>);
impl_handle!(Attribute<T>);

mod sealed {
    pub trait HasSlot<T, S, A> {
        fn slot(&self) -> super::Slot<T, S, A>;
    }
}
