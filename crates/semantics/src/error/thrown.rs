//! Values that one action throws and another catches.
//!
//! An error is `Send + Sync`, and a thrown value may hold an `Rc`. So the value stays in a *locker*
//! of its thread, and the error holds a *ticket* for it. Dropping the ticket drops the locker.
//!
//! A `return` may be thrown millions of times a second. So catching leaves the error in its empty
//! locker, and the next throw of that type takes both, until the run ends.

use std::any::{Any, TypeId, type_name};
use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{ActionError, EvalErrorKind};

impl ActionError {
    /// An error that carries a value up to an action that [catches](ActionError::catch) it: a
    /// `return`, a `break`, or an exception of the interpreted language.
    ///
    /// The value need not be `Send`, nor an error. It can be caught on this thread, until the run
    /// ends. If nothing catches it, the run fails with [`EvalErrorKind::Uncaught`] at the place
    /// where it was thrown. Throwing again what has been caught before allocates nothing.
    #[inline(always)]
    pub fn throw<V: 'static>(value: V) -> ActionError {
        // A value that a panic would have to drop is kept in memory, and copying it from there stalls
        // the processor. Nothing here panics but on a thread that is ending.
        let value = ManuallyDrop::new(value);
        let (error, content) = take_spare::<V>();
        cell::<V>(&content).set(Some(ManuallyDrop::into_inner(value)));
        error
    }

    /// The value that was [thrown](ActionError::throw), if it is a `V`. Any other error comes back,
    /// so `error.catch()?` passes it on.
    #[inline(always)]
    pub fn catch<V: 'static>(self) -> Result<V, ActionError> {
        let content = self.into_spare::<V>()?;
        let value = ManuallyDrop::new(cell::<V>(&content).take());
        drop(content);
        Ok(ManuallyDrop::into_inner(value).expect("a locker is full while its error is out"))
    }

    /// Leaves the error in its locker, if that holds a `V`, and gives the content.
    #[inline(always)]
    fn into_spare<V: 'static>(mut self) -> Result<Content, ActionError> {
        let Some(Ticket(number)) = self.0.ticket else { return Err(self) };
        with_lockers(|lockers| match lockers.iter_mut().rfind(|locker| locker.number == number) {
            Some(locker) if locker.value_type == TypeId::of::<V>() => {
                self.reset();
                locker.spare = Some(self);
                Ok(locker.content.clone())
            }
            _ => Err(self),
        })
    }
}

/// The claim to a locker. Its number is unique among all threads.
pub(super) struct Ticket(u64);

struct Locker {
    number: u64,
    value_type: TypeId,
    content: Content,
    /// The error with this locker's ticket, while there is no value.
    spare: Option<ActionError>,
}

/// A `Cell<Option<V>>`.
type Content = Rc<dyn Any>;

thread_local! {
    /// The newest last. There are seldom more than a few.
    static LOCKERS: RefCell<Vec<Locker>> = const { RefCell::new(Vec::new()) };
}

/// Unlike `with_borrow_mut`, this is inlined.
#[inline(always)]
fn with_lockers<T>(work: impl FnOnce(&mut Vec<Locker>) -> T) -> T {
    let result = LOCKERS.try_with(
        #[inline(always)]
        |lockers| work(&mut lockers.borrow_mut()),
    );
    result.expect("the thread is not ending")
}

#[inline(always)]
fn cell<V: 'static>(content: &Content) -> &Cell<Option<V>> {
    content.downcast_ref().expect("a locker tells the type of its value")
}

/// The error and the content of an empty locker for a `V`.
#[inline(always)]
fn take_spare<V: 'static>() -> (ActionError, Content) {
    let spare = with_lockers(|lockers| {
        let mut fitting = lockers.iter_mut().filter(|it| it.value_type == TypeId::of::<V>()).rev();
        fitting.find_map(|locker| Some((locker.spare.take()?, locker.content.clone())))
    });
    spare.unwrap_or_else(new_locker::<V>)
}

#[cold]
fn new_locker<V: 'static>() -> (ActionError, Content) {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    let (number, value_type) = (NEXT.fetch_add(1, Ordering::Relaxed), TypeId::of::<V>());
    let content: Content = Rc::new(Cell::new(None::<V>));
    let locker = Locker { number, value_type, content: content.clone(), spare: None };
    with_lockers(|lockers| lockers.push(locker));
    let message = format!("nothing caught the `{}` that was thrown here", type_name::<V>());
    let mut error = ActionError::of(EvalErrorKind::Uncaught, message);
    error.0.ticket = Some(Ticket(number));
    (error, content)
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
