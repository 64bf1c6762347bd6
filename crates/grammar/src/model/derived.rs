//! Lets a later stage keep its results with a grammar, without the model depending on that stage.

use std::any::Any;
use std::panic::{RefUnwindSafe, UnwindSafe};

use once_cell::sync::OnceCell;

/// One value, of a type that only its user knows.
#[derive(Default)]
pub(crate) struct Derived(OnceCell<Box<dyn Value>>);

/// A `Grammar` has these auto traits, so all that it holds must.
pub(crate) trait Value: Any + Send + Sync + UnwindSafe + RefUnwindSafe {}

impl<T: Any + Send + Sync + UnwindSafe + RefUnwindSafe> Value for T {}

impl Derived {
    #[inline]
    pub(crate) fn get<T: Value + Default>(&self) -> &T {
        let value: &dyn Any = &**self.0.get_or_init(|| Box::new(T::default()));
        value.downcast_ref().expect("one slot holds one type")
    }
}
