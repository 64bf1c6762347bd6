//! The WebAssembly module inside the npm package `ohmic`. `js/engine.js` is its only caller.
//!
//! JavaScript cannot tell in time when an object is gone, so nothing here belongs to one. All that
//! the module holds is a cache that JavaScript can fill again: grammars and matchers in slots that
//! it numbers, and the latest tree. That bounds the memory, and lets it drop the whole instance
//! after a trap.
//!
//! A call takes numbers, and at most one text, which is written to the *inbox* beforehand. It
//! leaves its answer in the *reply*, as JSON. A tree goes to the *cells*: see `flat`. Offsets
//! count UTF-16 units in both directions.

mod describe;
mod exports;
mod flat;
mod json;
mod offsets;
mod outcome;
mod session;
mod trace;
