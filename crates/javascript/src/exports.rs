//! The functions that the module exports. Each call gives 1 for success, or else 0.

// SAFETY: the only unsafe thing here is `no_mangle`, which WebAssembly needs for an export. No
// other symbol starts with `ohmic_`.
#![allow(unsafe_code)]

use std::cell::RefCell;

use ohmic_grammar::Limits;

use crate::session::{Outcome, Session, Topic};

thread_local! {
    static SESSION: RefCell<Session> = RefCell::default();
    /// Apart from the session, so that it can be read after a trap, which leaves that borrowed.
    static REPLY: RefCell<String> = RefCell::default();
}

fn call(work: impl FnOnce(&mut Session) -> Outcome) -> u32 {
    REPLY.with_borrow_mut(String::clear);
    let (status, reply) = match SESSION.with_borrow_mut(work) {
        Ok(reply) => (1, reply),
        Err(reply) => (0, Some(reply)),
    };
    if let Some(reply) = reply {
        REPLY.set(reply.0);
    }
    status
}

/// Makes a panic leave its message as the reply. A failed allocation traps and leaves none.
#[unsafe(no_mangle)]
extern "C" fn ohmic_start() {
    std::panic::set_hook(Box::new(|panic| REPLY.set(panic.to_string())));
}

/// Sets the length of the inbox, keeping what it has, and gives its address.
#[unsafe(no_mangle)]
extern "C" fn ohmic_inbox(len: usize) -> *mut u8 {
    REPLY.with_borrow_mut(String::clear);
    SESSION.with_borrow_mut(|Session { inbox, .. }| {
        inbox.reserve_exact(len.saturating_sub(inbox.len()));
        inbox.resize(len, 0);
        inbox.as_mut_ptr()
    })
}

#[unsafe(no_mangle)]
extern "C" fn ohmic_reply() -> *const u8 {
    REPLY.with_borrow(|reply| reply.as_ptr())
}

#[unsafe(no_mangle)]
extern "C" fn ohmic_reply_len() -> usize {
    REPLY.with_borrow(String::len)
}

#[unsafe(no_mangle)]
extern "C" fn ohmic_cells() -> *const u32 {
    SESSION.with_borrow(|session| session.cells.as_flattened().as_ptr())
}

/// How many numbers the cells hold.
#[unsafe(no_mangle)]
extern "C" fn ohmic_cells_len() -> usize {
    SESSION.with_borrow(|session| session.cells.as_flattened().len())
}

#[unsafe(no_mangle)]
extern "C" fn ohmic_offer(slot: usize, index: usize) -> u32 {
    call(|session| session.offer([slot, index]))
}

#[unsafe(no_mangle)]
extern "C" fn ohmic_load(slot: usize) -> u32 {
    call(|session| session.load(slot))
}

#[unsafe(no_mangle)]
extern "C" fn ohmic_inspect(slot: usize, index: usize, topic: usize) -> u32 {
    let topic = [Topic::Rules, Topic::BuiltInRules, Topic::Warnings, Topic::Examples][topic];
    call(|session| session.inspect([slot, index], topic))
}

/// A limit that is NaN keeps its default.
#[unsafe(no_mangle)]
extern "C" fn ohmic_select(slot: usize, index: usize, size: f64, nesting: f64, budget: f64) -> u32 {
    let mut limits = Limits::default();
    if !size.is_nan() {
        limits = limits.with_input_size(size as usize);
    }
    if !nesting.is_nan() {
        limits = limits.with_nesting(nesting as usize);
    }
    if !budget.is_nan() {
        limits = limits.with_budget(budget as u64);
    }
    call(|session| session.select([slot, index], limits))
}

#[unsafe(no_mangle)]
extern "C" fn ohmic_parse() -> u32 {
    call(Session::parse)
}

#[unsafe(no_mangle)]
extern "C" fn ohmic_open_matcher(slot: usize) -> u32 {
    call(|session| session.open_matcher(slot))
}

#[unsafe(no_mangle)]
extern "C" fn ohmic_edit(slot: usize, start: u32, removed: u32) -> u32 {
    call(|session| session.edit(slot, start, removed))
}

#[unsafe(no_mangle)]
extern "C" fn ohmic_recover() -> u32 {
    call(|session| session.recover(None))
}

#[unsafe(no_mangle)]
extern "C" fn ohmic_recover_matcher(slot: usize) -> u32 {
    call(|session| session.recover(Some(slot)))
}

#[unsafe(no_mangle)]
extern "C" fn ohmic_flatten() -> u32 {
    call(Session::flatten)
}

#[unsafe(no_mangle)]
extern "C" fn ohmic_trace() -> u32 {
    call(Session::trace)
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;
    use serde_json::{Value, json};

    use super::*;

    fn write(text: &str) {
        SESSION.with_borrow_mut(|session| session.inbox = text.into());
    }

    fn reply() -> Value {
        REPLY.with_borrow(|reply| serde_json::from_str(reply).unwrap())
    }

    #[test]
    fn a_parent_is_found_by_the_name_that_it_is_offered_under() {
        write(r#"Base { word = "é"+ }"#);
        assert_eq!(ohmic_load(3), 1);
        write("Sub <: Alias {}");
        assert_eq!(ohmic_load(0), 0);
        assert_eq!(reply()[0]["span"], json!([7, 12]));
        write("Alias");
        ohmic_offer(3, 0);
        write("Sub <: Alias {}");
        assert_eq!(ohmic_load(0), 1);
        assert_eq!(reply()[0]["parent"], "Base");
    }

    #[test]
    fn edits_and_failures_count_utf16_units() {
        write(r#"G { faces = "😀"+ "." }"#);
        ohmic_load(0);
        assert_eq!(ohmic_select(0, 0, f64::NAN, f64::NAN, f64::NAN), 1);
        ohmic_open_matcher(0);
        write("😀😀😀.");
        assert_eq!(ohmic_edit(0, 0, 0), 1);
        write("!");
        assert_eq!(ohmic_edit(0, 4, 2), 0);
        assert_eq!(reply(), json!({"offset": 4, "expected": ["\".\""]}));
    }
}
