//! The parts of rules that are written in Rust: conditions and scanners.

mod attach;
mod condition;
mod scanner;

use std::fmt;
use std::panic::Location;
use std::sync::Arc;

pub(crate) use self::attach::Attached;
pub use self::condition::Matched;
pub(crate) use self::condition::{Condition, Subject};
pub use self::scanner::Cursor;
pub(crate) use self::scanner::Scanner;

/// Conditions and scanners, keyed by rule name. [`Grammar::with_hooks`](crate::Grammar::with_hooks)
/// checks them against a grammar, and gives one that uses them.
///
/// Each must be pure: its answer depends on nothing but what it is shown, and on data that stays
/// the same. It may be called any number of times for one place, on any thread, also for text that
/// ends up matched otherwise, and later when the inside of a token is asked for. A panic in one
/// unwinds to the caller of the match, and leaves the parser or matcher usable.
///
/// ```
/// # use ohmic_grammar::{Grammar, Hooks};
/// let hooks = Hooks::new().condition("byte", |byte| match byte.text().parse::<u8>() {
///     Ok(_) => Ok(()),
///     Err(_) => Err(format!("{} is more than 255", byte.text())),
/// });
/// let grammar = Grammar::new(r#"G { address = byte ("." byte){3}  byte = digit+ }"#)?;
/// let grammar = grammar.with_hooks(hooks)?;
/// assert!(grammar.parse("192.0.2.1").is_ok());
/// let error = grammar.parse("192.0.300.1").unwrap_err();
/// assert_eq!(error.diagnostic().message(), "300 is more than 255");
/// # Ok::<(), ohmic_grammar::GrammarError>(())
/// ```
#[derive(Clone, Default)]
#[must_use = "hooks do nothing until they are given to `Grammar::with_hooks`"]
pub struct Hooks {
    entries: Vec<Entry>,
}

#[derive(Clone)]
struct Entry {
    rule: String,
    hook: Hook,
    /// Where the user wrote it, for errors.
    origin: &'static Location<'static>,
}

#[derive(Clone)]
enum Hook {
    Condition(Condition),
    Scanner(Scanner),
}

impl Hooks {
    /// No hooks yet.
    pub fn new() -> Hooks {
        Hooks::default()
    }

    /// Lets `test` accept each match of `rule`, or refuse it with a message.
    ///
    /// A refusal fails the whole rule, so no later alternative of it is tried. To go on with those,
    /// make the alternative a case, and put the condition on that.
    #[track_caller]
    pub fn condition(
        self,
        rule: impl Into<String>,
        test: impl Fn(Matched<'_>) -> Result<(), String> + Send + Sync + 'static,
    ) -> Hooks {
        self.condition_with(rule, [], move |matched, []| test(matched))
    }

    /// As [`condition`](Hooks::condition), and `test` also gets the children with these labels.
    ///
    /// ```
    /// # use ohmic_grammar::{Grammar, Hooks};
    /// let hooks = Hooks::new().condition_with("Span", ["from", "to"], |_, [from, to]| {
    ///     if from.text() <= to.text() { Ok(()) } else { Err("this runs backwards".into()) }
    /// });
    /// let grammar = Grammar::new(r#"G { Span = from:letter "-" to:letter }"#)?.with_hooks(hooks)?;
    /// assert!(grammar.parse("a - f").is_ok());
    /// assert!(grammar.parse("f - a").is_err());
    /// # Ok::<(), ohmic_grammar::GrammarError>(())
    /// ```
    #[track_caller]
    pub fn condition_with<const N: usize>(
        self,
        rule: impl Into<String>,
        labels: [&str; N],
        test: impl for<'a> Fn(Matched<'a>, [Matched<'a>; N]) -> Result<(), String>
        + Send
        + Sync
        + 'static,
    ) -> Hooks {
        let test = move |subject: &Subject<'_>| {
            test(subject.whole(), std::array::from_fn(|index| subject.child(index)))
        };
        let labels = labels.map(str::to_owned).into();
        self.with(rule.into(), Hook::Condition(Condition { labels, test: Arc::new(test) }))
    }

    /// Lets `scan` stand in for the body of the lexical rule `rule`.
    ///
    /// If it returns `Some`, the rule matches what the cursor has moved over, and its node has that
    /// text as its one child, a terminal. The body in the grammar is what matches without hooks.
    ///
    /// ```
    /// # use ohmic_grammar::{Grammar, Hooks};
    /// let hooks = Hooks::new().scanner("field", |cursor| {
    ///     let length = cursor.take_while(|next| next.is_ascii_digit()).parse().ok()?;
    ///     cursor.expect(":")?;
    ///     cursor.take(length)?;
    ///     Some(())
    /// });
    /// let grammar = Grammar::new(r#"G { fields = field*  field = digit+ ":" letter* }"#)?;
    /// let tree = grammar.with_hooks(hooks)?.parse("3:a1:2:bc")?;
    /// let fields = tree.root().child(0).unwrap().elements();
    /// assert!(fields.map(|field| field.text()).eq(["3:a1:", "2:bc"]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[track_caller]
    pub fn scanner(
        self,
        rule: impl Into<String>,
        scan: impl Fn(&mut Cursor<'_>) -> Option<()> + Send + Sync + 'static,
    ) -> Hooks {
        self.with(rule.into(), Hook::Scanner(Scanner(Arc::new(scan))))
    }

    #[track_caller]
    fn with(mut self, rule: String, hook: Hook) -> Hooks {
        self.entries.push(Entry { rule, hook, origin: Location::caller() });
        self
    }
}

impl Hook {
    fn noun(&self) -> &'static str {
        match self {
            Hook::Condition(_) => "condition",
            Hook::Scanner(_) => "scanner",
        }
    }
}

impl fmt::Debug for Hooks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entries = self.entries.iter().map(|entry| (&entry.rule, entry.hook.noun()));
        f.debug_map().entries(entries).finish()
    }
}
