//! Keeps deep evaluation from overflowing the stack, and runaway recursion from filling memory.
//!
//! Actions call each other natively, so the stack is extended on the heap when it runs low. The
//! usual path costs one comparison of addresses and one test of the depth.

use ohmic_grammar::Node;

use crate::{ActionError, ActionResult, EvalErrorKind};

/// What one action, and all that it calls besides other actions, may use.
const RED_ZONE: usize = 256 << 10;
/// More room above the red zone, given up in steps. A loop that sits just above the point where
/// the stack is extended would otherwise map and unmap a segment in each turn.
const RESERVE: usize = 256 << 10;
const RESERVE_STEP: usize = 32 << 10;
const SEGMENT: usize = 16 << 20;
/// Recursion is sampled at every so many levels.
const STRIDE: usize = 128;

#[derive(Clone, Copy, Default)]
pub(crate) struct Guard {
    stack: Window,
    /// How many more open actions recursion may add.
    allowance: usize,
    limit: usize,
    /// The length of the shortest node among the open samples.
    shortest: usize,
}

/// The addresses at which there is known to be room.
#[derive(Clone, Copy, Default)]
struct Window {
    low: usize,
    size: usize,
    reserve: usize,
}

impl Guard {
    pub(crate) fn new(limit: usize) -> Guard {
        Guard { stack: Window::here(), allowance: limit, limit, shortest: usize::MAX }
    }

    /// Whether an action at this depth must go through [`Guard::descend`].
    #[inline(always)]
    pub(crate) fn is_due(&self, depth: usize) -> bool {
        depth.is_multiple_of(STRIDE) || !self.stack.has_room()
    }

    /// Calls `action` with room on the stack, unless the recursion limit is reached.
    pub(crate) fn descend<C, T>(
        context: &mut C,
        guard: fn(&mut C) -> &mut Guard,
        (depth, node): (usize, Node<'_>),
        action: impl FnOnce(&mut C) -> ActionResult<T>,
    ) -> ActionResult<T> {
        let mut outer = *guard(context);
        if depth.is_multiple_of(STRIDE) {
            guard(context).sample(node)?;
        }
        let result = if outer.stack.has_room() {
            let result = action(context);
            outer.stack = guard(context).stack;
            result
        } else {
            outer.stack.release_reserve();
            stacker::grow(SEGMENT, || {
                guard(context).stack = Window::here();
                action(context)
            })
        };
        *guard(context) = outer;
        result
    }

    /// Descent into the input reaches ever shorter nodes, and so must end. Anything else counts.
    fn sample(&mut self, node: Node<'_>) -> ActionResult<()> {
        let length = node.span().len();
        if length < self.shortest {
            self.shortest = length;
            return Ok(());
        }
        self.allowance = self.allowance.checked_sub(STRIDE).ok_or_else(|| {
            let message = format!("recursion is deeper than the limit of {} actions", self.limit);
            ActionError::of(EvalErrorKind::RecursionLimit, message)
        })?;
        Ok(())
    }
}

/// Calls `action` with room on the stack, for recursion outside actions.
pub(crate) fn with_room<T>(action: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE / 4, SEGMENT, action)
}

impl Window {
    fn here() -> Window {
        // Where the platform does not tell, the window is empty and the first action gets a
        // segment, whose size is known.
        let room = stacker::remaining_stack().unwrap_or(0).saturating_sub(RED_ZONE);
        let reserve = RESERVE.min(room / 2);
        let size = room - reserve;
        Window { low: stack_address().saturating_sub(size), size: size + room.min(4096), reserve }
    }

    /// Tests both ends, since an action may have moved to a stack of its own.
    #[inline]
    fn has_room(&self) -> bool {
        stack_address().wrapping_sub(self.low) < self.size
    }

    fn release_reserve(&mut self) {
        let step = self.reserve.min(RESERVE_STEP);
        self.reserve -= step;
        self.low -= step;
        self.size += step;
    }
}

#[inline(always)]
fn stack_address() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(&marker) as usize
}
