//! Values that one action throws and another catches.
//!
//! An error is `Send + Sync`, and a thrown value may hold an `Rc`. So the value stays in a *locker*
//! of its thread, and the error holds a *ticket* for it. Dropping the ticket drops the locker.
//!
//! A `return` may be thrown millions of times a second. So catching leaves the error in its empty
//! locker, and the next throw of that type takes both, until the run ends.

use std::any::{Any, type_name};
use std::cell::RefCell;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{ActionError, EvalErrorKind};

impl ActionError {
    /// An error that carries a value up to an action that [catches](ActionError::catch) it: a
    /// `return`, a `break`, or an exception of the interpreted language.
    ///
    /// The value need not be `Send`, nor an error. It can be caught on this thread, until the run
    /// ends. If nothing catches it, the run fails with [`EvalErrorKind::Uncaught`] at the place
    /// where it was thrown. Throwing again what has been caught before allocates nothing.
    #[inline]
    pub fn throw<V: 'static>(value: V) -> ActionError {
        let mut value = Some(value);
        let spare = LOCKERS.with_borrow_mut(|lockers| {
            let mut idle = lockers.iter_mut().rev().filter(|locker| locker.spare.is_some());
            idle.find_map(|locker| {
                std::mem::swap(locker.value.downcast_mut()?, &mut value);
                locker.spare.take()
            })
        });
        spare.unwrap_or_else(|| throw_anew(value))
    }

    /// The value that was [thrown](ActionError::throw), if it is a `V`. Any other error comes back,
    /// so `error.catch()?` passes it on.
    #[inline]
    pub fn catch<V: 'static>(mut self) -> Result<V, ActionError> {
        let Some(Ticket(number)) = self.0.ticket else { return Err(self) };
        LOCKERS.with_borrow_mut(|lockers| {
            let Some(locker) = lockers.iter_mut().rfind(|locker| locker.number == number) else {
                return Err(self);
            };
            let Some(value) = locker.value.downcast_mut().and_then(Option::take) else {
                return Err(self);
            };
            self.reset();
            locker.spare = Some(self);
            Ok(value)
        })
    }
}

/// The claim to a locker. Its number is unique among all threads.
pub(super) struct Ticket(u64);

struct Locker {
    number: u64,
    /// An `Option<V>`.
    value: Box<dyn Any>,
    /// The error with this locker's ticket, while there is no value.
    spare: Option<ActionError>,
}

thread_local! {
    /// The newest last. There are seldom more than a few.
    static LOCKERS: RefCell<Vec<Locker>> = const { RefCell::new(Vec::new()) };
}

#[cold]
fn throw_anew<V: 'static>(value: Option<V>) -> ActionError {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    let number = NEXT.fetch_add(1, Ordering::Relaxed);
    let locker = Locker { number, value: Box::new(value), spare: None };
    LOCKERS.with_borrow_mut(|lockers| lockers.push(locker));
    let message = format!("nothing caught the `{}` that was thrown here", type_name::<V>());
    let mut error = ActionError::of(EvalErrorKind::Uncaught, message);
    error.0.ticket = Some(Ticket(number));
    error
}

/// Frees the errors that wait to be thrown again, since each holds on to an input.
pub(crate) fn drop_spares() {
    let spares = LOCKERS.try_with(|lockers| {
        let mut lockers = lockers.borrow_mut();
        Vec::from_iter(lockers.iter_mut().rev().filter_map(|locker| locker.spare.take()))
    });
    drop(spares);
}

impl Drop for Ticket {
    fn drop(&mut self) {
        // The locker is dropped after the borrow ends, since its value may hold another ticket.
        // When the thread is ending, the lockers may be gone already.
        let locker = LOCKERS.try_with(|lockers| {
            let mut lockers = lockers.borrow_mut();
            let index = lockers.iter().rposition(|locker| locker.number == self.0)?;
            Some(lockers.remove(index))
        });
        drop(locker);
    }
}
