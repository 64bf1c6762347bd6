//! A grammar with a start rule, as something to try texts on.

use std::ops::Range;

use once_cell::sync::OnceCell;

use super::{Lexicon, Samples, Scene};
use crate::engine::lower::{InstanceId, Lowered};
use crate::engine::machine::Machine;
use crate::engine::meter::{Cause, Halt, Meter};
use crate::engine::{Closed, Compiled};
use crate::{Expr, Grammar, Limit, Limits};

/// How many instances are lowered beforehand, of a grammar that has no end of them.
const MOST_OPEN_INSTANCES: usize = 500;

/// A grammar with a start rule, and what has been inferred of it.
pub(crate) struct Language<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) limits: &'a Limits,
    form: Form<'a>,
}

enum Form<'a> {
    Compiled(&'a Compiled),
    /// It runs in the plain mode alone.
    Open(Box<(Lowered, Inferred)>),
}

/// What is worked out once for a start rule.
#[derive(Default)]
struct Inferred {
    lexicon: OnceCell<Lexicon>,
    samples: OnceCell<Samples>,
}

/// Puts `text` in the place of some bytes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Splice {
    pub(crate) range: Range<usize>,
    pub(crate) text: Vec<u8>,
}

/// How a text fared.
#[derive(Clone, Copy)]
pub(crate) struct Trial {
    pub(crate) is_match: bool,
    /// The position after the last byte that was looked at.
    pub(crate) reach: usize,
}

impl Splice {
    pub(crate) fn new(range: Range<usize>, text: impl Into<Vec<u8>>) -> Splice {
        Splice { range, text: text.into() }
    }
}

impl<'a> Language<'a> {
    pub(crate) fn new(
        grammar: &'a Grammar,
        start: &Expr,
        compiled: Option<&'a Compiled>,
        limits: &'a Limits,
    ) -> Result<Language<'a>, Limit> {
        if let Some(compiled) = compiled {
            return Ok(Language { grammar, limits, form: Form::Compiled(compiled) });
        }
        let mut lowered = Lowered::new(grammar, start, limits.rule_instances)?;
        // Half the limit is left for what a match needs.
        let most = MOST_OPEN_INSTANCES.min(limits.rule_instances / 2);
        let mut next = 0;
        while next < lowered.instance_ids().len()
            && lowered.parameterized < most
            && lowered.lower_body(grammar, InstanceId(next as u32)).is_ok()
        {
            next += 1;
        }
        Ok(Language { grammar, limits, form: Form::Open(Box::new((lowered, Inferred::default()))) })
    }

    pub(crate) fn lowered(&self) -> &Lowered {
        match &self.form {
            Form::Compiled(compiled) => &compiled.closed.lowered,
            Form::Open(open) => &open.0,
        }
    }

    pub(crate) fn lexicon(&self) -> &Lexicon {
        self.inferred().lexicon.get_or_init(|| Lexicon::new(self.grammar, self.lowered()))
    }

    pub(crate) fn samples(&self) -> &Samples {
        self.inferred().samples.get_or_init(|| Samples::new(self))
    }

    pub(super) fn closed(&self) -> Option<&'a Closed> {
        self.compiled().map(|compiled| &*compiled.closed)
    }

    /// Lends `work` a fresh machine that builds nothing, if the grammar could be compiled.
    pub(crate) fn with_machine<T>(
        &self,
        input: &[u8],
        work: impl FnOnce(Option<&mut Machine<'_>>) -> T,
    ) -> T {
        match self.compiled() {
            Some(compiled) => Machine::with(compiled.probe(), input, 0, |it| work(Some(it))),
            None => work(None),
        }
    }

    /// Matches `input` from scratch in at most `most_steps`, so the steps that it adds to `meter`
    /// depend on nothing that is cached. A text that cannot be judged looks at nothing.
    pub(crate) fn trial(
        &self,
        input: &[u8],
        most_steps: u64,
        meter: &mut Meter<'_>,
    ) -> Result<Trial, Cause> {
        let trial = self.aside(most_steps, meter, |meter| {
            self.with_machine(input, |machine| match machine {
                Some(machine) => {
                    let ending = machine.track(machine.program().root, 0, meter)?;
                    Ok(Trial { is_match: ending.end.is_some(), reach: ending.reach as usize })
                }
                None => Scene::verdict(self, input, meter),
            })
        })?;
        Ok(trial.unwrap_or(Trial { is_match: false, reach: 0 }))
    }

    /// Runs `work` on a text that we made up. What goes wrong there is no fault of the user's, so
    /// only their budget and their cancel flag end the job.
    pub(crate) fn aside<T>(
        &self,
        most_steps: u64,
        meter: &mut Meter<'_>,
        work: impl FnOnce(&mut Meter<'_>) -> Result<T, Halt>,
    ) -> Result<Option<T>, Cause> {
        let limits = Limits { budget: most_steps, ..self.limits.clone() };
        let mut own = Meter::new(&limits);
        let result = work(&mut own);
        meter.steps += own.steps.min(most_steps);
        meter.check()?;
        Ok(result.ok())
    }

    /// Whether an instance matches all of `text`, if there is a quick way to tell.
    pub(crate) fn accepts(&self, instance: InstanceId, text: &[u8]) -> Option<bool> {
        let limits = Limits::default().with_budget(100_000);
        self.with_machine(text, |machine| {
            let machine = machine?;
            let address = machine.program().export(instance)?;
            let ending = machine.run(address, 0, &mut Meter::new(&limits));
            Some(ending.is_ok_and(|ending| ending.end == Some(text.len() as u32)))
        })
    }

    fn compiled(&self) -> Option<&'a Compiled> {
        match self.form {
            Form::Compiled(compiled) => Some(compiled),
            Form::Open(_) => None,
        }
    }

    fn inferred(&self) -> &Inferred {
        match &self.form {
            Form::Compiled(compiled) => compiled.inferred.get(),
            Form::Open(open) => &open.1,
        }
    }
}
