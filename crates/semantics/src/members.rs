//! The operations and attributes of a semantics, each with its types erased.
//!
//! `Any` cannot give the types back, since a result or a state may borrow from a tree, and asking
//! it would cost a virtual call in each `Cx::call`. The handle gives them back. Its [`Slot`] has a
//! serial number that was made for one table alone, and carries that table's types.
//!
//! Borrowing spares a copy of each name; `docs/performance.md` has the measured gain.
//!
//! Every `unsafe` of this crate is here, and rests on one invariant: **the table that is stored
//! under the serial number of a `Slot<T, S, A>` is a `Table<T, S, A>`.** It holds because only this
//! module makes slots and stores tables, and because a slot is invariant in its types.

#![allow(unsafe_code)]

use std::any::TypeId;
use std::marker::PhantomData;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::table::{AnyTable, Table};

#[derive(Clone, Default)]
pub(crate) struct Members(Vec<Member>);

#[derive(Clone)]
struct Member {
    serial: u64,
    /// That of `Slot<T, S, A>`, unless the types may borrow.
    types: Option<TypeId>,
    /// A `Box` has its address at hand, and an `Arc<dyn _>` must work it out.
    table: Arc<Box<dyn AnyTable>>,
}

/// A place in a semantics. The serial number tells it from that place in an unrelated one.
pub struct Slot<T, S, A> {
    index: usize,
    serial: u64,
    types: Invariant<(T, S, A)>,
}

type Invariant<T> = PhantomData<fn(T) -> T>;

impl Members {
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn tables(&self) -> impl Iterator<Item = &dyn AnyTable> {
        self.0.iter().map(|member| &**member.table)
    }

    /// Adds a table that [`Members::slot`] can find again.
    pub(crate) fn push<T: 'static, S: 'static, A: 'static>(
        &mut self,
        table: Table<T, S, A>,
    ) -> Slot<T, S, A> {
        let slot = self.push_borrowing(table);
        self.0[slot.index].types = Some(TypeId::of::<Slot<T, S, A>>());
        slot
    }

    /// Adds a table that only the returned slot leads to.
    pub(crate) fn push_borrowing<T, S, A>(&mut self, table: Table<T, S, A>) -> Slot<T, S, A> {
        static SERIAL: AtomicU64 = AtomicU64::new(0);
        let (index, serial) = (self.0.len(), SERIAL.fetch_add(1, Ordering::Relaxed));
        self.0.push(Member { serial, types: None, table: Arc::new(erase(table)) });
        Slot { index, serial, types: PhantomData }
    }

    /// The slot at `index`, if its table is known to have these types.
    pub(crate) fn slot<T: 'static, S: 'static, A: 'static>(
        &self,
        index: usize,
    ) -> Option<Slot<T, S, A>> {
        let Member { serial, types, .. } = *self.0.get(index)?;
        let slot = Slot { index, serial, types: PhantomData };
        (types == Some(TypeId::of::<Slot<T, S, A>>())).then_some(slot)
    }

    /// Whether the table at `index` was added by [`Members::push_borrowing`].
    pub(crate) fn is_borrowing(&self, index: usize) -> bool {
        self.0[index].types.is_none()
    }

    /// `None` if the slot is of an unrelated semantics.
    #[inline(always)]
    pub(crate) fn get<T, S, A>(&self, slot: Slot<T, S, A>) -> Option<&Table<T, S, A>> {
        let member = self.0.get(slot.index).filter(|member| member.serial == slot.serial)?;
        // SAFETY: the serial numbers agree, so by the module's invariant this is the table's type.
        Some(unsafe {
            &*std::ptr::from_ref::<dyn AnyTable>(&**member.table).cast::<Table<T, S, A>>()
        })
    }

    /// Replaces the table that [`Members::get`] gave.
    pub(crate) fn replace<T, S, A>(&mut self, slot: Slot<T, S, A>, table: Table<T, S, A>) {
        let member = &mut self.0[slot.index];
        assert_eq!(member.serial, slot.serial, "the slot is of this semantics");
        member.table = Arc::new(erase(table));
    }

    /// Replaces each table by a [fresh copy](AnyTable::fresh_copy), which has the same type.
    pub(crate) fn refresh(&mut self) {
        self.0.iter_mut().for_each(|member| member.table = Arc::new(member.table.fresh_copy()));
    }
}

/// Forgets the lifetimes in a table's types.
pub(crate) fn erase<'t, T: 't, S: 't, A: 't>(table: Table<T, S, A>) -> Box<dyn AnyTable> {
    let table: Box<dyn AnyTable + 't> = Box::new(table);
    // SAFETY: a table holds no `T`, `S` or `A`. It holds functions over them, and those capture
    // only `'static` data. So it may be read and dropped after `'t`. Its functions are called only
    // through `Members::get`, whose slot shows that `'t` has not ended.
    unsafe { std::mem::transmute::<Box<dyn AnyTable + 't>, Box<dyn AnyTable>>(table) }
}

impl<T, S, A> Slot<T, S, A> {
    pub(crate) fn index(self) -> usize {
        self.index
    }
}

impl<T, S, A> Clone for Slot<T, S, A> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T, S, A> Copy for Slot<T, S, A> {}
