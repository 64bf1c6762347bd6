//! Renaming in grammars, refused wherever it would change what they match.
//!
//! A case's rule has a name in two parts. Renaming `Exp` turns `Exp_plus` into `Sum_plus`, and
//! renaming the case `-- plus` turns it into `Exp_add`. The cursor says which part is meant.

use ohmic_grammar::internal::{Lexeme, LexemeKind, is_named_after, is_syntactic, lexemes};
use ohmic_grammar::{Source, Span};

use super::index::Role;
use super::library::Library;
use super::names::{Family, Meaning, Named};
use super::workspace::GrammarRef;
use crate::service::{Answer, Place, Refusal};

/// What is to be renamed.
pub(super) struct Target<'f> {
    family: &'f Family,
    named: Named<'f>,
    /// The full name of the thing, which may be only the start of `named`.
    name: &'f str,
    /// How much of that stays: `Exp_` for a case, else nothing.
    kept: usize,
}

fn refuse<T>(message: String) -> Answer<T> {
    Err(Refusal::Failed(message))
}

impl<'f> Target<'f> {
    pub(super) fn at(
        family: &'f Family,
        library: &Library,
        offset: usize,
    ) -> Answer<Option<Target<'f>>> {
        let Some(named) = family.name_at(offset) else { return Ok(None) };
        let mut target = Target { family, named, name: &named.name.text, kept: 0 };
        let mut home = match named.meaning() {
            None => return refuse(format!("`{}` is not declared", target.name)),
            Some(Meaning::Grammar(grammar) | Meaning::Rule { origin: grammar, .. }) => grammar,
            Some(_) => &named.lineage[0],
        };
        if matches!(named.name.role, Role::Rule | Role::Case) {
            while let Some(owner) = owner_of_case(named, target.name) {
                if named.name.role == Role::Case || offset > named.name.span.start() + owner.len() {
                    target.kept = owner.len() + 1;
                    break;
                }
                (target.name, home) = (owner, named.origin(owner).unwrap_or(home));
            }
        }
        if library.has(&home.file.document) {
            return refuse(format!("`{}` comes with Ohmic, in `{}`", target.name, home.name()));
        }
        if named.name.role == Role::Case && target.kept == 0 {
            return refuse(format!(
                "`{}` is no case in `{}`: rename it there",
                target.name,
                home.name()
            ));
        }
        Ok(Some(target))
    }

    /// The part of the name at the cursor that will change.
    pub(super) fn span(&self) -> Span {
        self.part_of(self.named)
    }

    pub(super) fn rename(&self, new: &str) -> Answer<Vec<(Place, String)>> {
        // A client that has not asked for the span offers the whole `Exp_plus`.
        let new = new.strip_prefix(&self.name[..self.kept]).unwrap_or(new);
        if !is_name(new) {
            return refuse(format!(
                "`{new}` is not a name: it takes letters, digits and `_`, and no digit first"
            ));
        }
        let mentions = match self.named.name.role {
            _ if new == &self.name[self.kept..] => return Ok(Vec::new()),
            Role::Rule | Role::Case => self.rule_mentions(new)?,
            Role::Grammar => self.grammar_mentions(new)?,
            Role::Parameter | Role::Label => self.local_mentions(new)?,
        };
        let edit = |it: Named| (it.file().place(self.part_of(it)), new.to_owned());
        Ok(mentions.into_iter().map(edit).collect())
    }

    fn part_of(&self, mention: Named) -> Span {
        let start = mention.name.span.start();
        match mention.name.role {
            Role::Case => mention.name.span,
            _ => Span::new(start + self.kept, start + self.name.len()),
        }
    }

    /// The names of the rule, and those of its cases that spell it out.
    fn rule_mentions(&self, new: &str) -> Answer<Vec<Named<'f>>> {
        if self.kept == 0 && is_syntactic(new) != is_syntactic(self.name) {
            let change = if is_syntactic(new) { "start" } else { "stop" };
            return refuse(format!(
                "as `{new}`, the rule would {change} skipping spaces: keep the case of its first letter"
            ));
        }
        let origin = self.named.origin(self.name);
        let is_affected = |it: &Named<'f>| {
            let mut owners =
                std::iter::successors(Some(it.name.text.as_str()), |name| owner_of_case(*it, name));
            matches!(it.name.role, Role::Rule | Role::Case)
                && it.name.text.starts_with(self.name)
                && owners.any(|owner| owner == self.name)
                && it.origin(self.name) == origin
        };
        let mut mentions = Vec::from_iter(self.family.names().filter(is_affected));
        for mention in &mentions {
            let renamed =
                [&self.name[..self.kept], new, &mention.name.text[self.name.len()..]].concat();
            let related = self.family.lineages().filter(|it| it.contains(&mention.lineage[0]));
            if let Some(other) = related.flatten().find(|it| it.declaration(&renamed).is_some()) {
                return refuse(format!("`{}` has a rule `{renamed}` already", other.name()));
            }
            let (file, rule) = (mention.file(), mention.file().index.rule_of(mention.name));
            if !mention.name.is_declaration
                && rule.parameters.iter().any(|&it| file.text(it) == renamed)
            {
                return refuse(format!("`{renamed}` is a parameter of `{}`", file.text(rule.name)));
            }
        }
        mentions.retain(|it| it.name.role != Role::Case || it.name.text == self.name);
        Ok(mentions)
    }

    fn grammar_mentions(&self, new: &str) -> Answer<Vec<Named<'f>>> {
        let mentions = Vec::from_iter(self.family.mentions(self.named));
        for mention in &mentions {
            let is_found_by_file = |parent: &GrammarRef| {
                let (home, here) = (&parent.file.document, &mention.file().document);
                home.identity != here.identity
                    && home.path.as_ref().is_some_and(|it| is_named_after(it, self.name))
            };
            if !mention.name.is_declaration && is_found_by_file(&mention.lineage[1]) {
                let child = mention.lineage[0].name();
                return refuse(format!("`{child}` finds this grammar by its file's name"));
            }
            if mention
                .file()
                .index
                .names
                .iter()
                .any(|it| it.role == Role::Grammar && it.text == new)
            {
                return refuse(format!(
                    "`{new}` names another grammar in {}",
                    mention.file().document.name()
                ));
            }
        }
        Ok(mentions)
    }

    fn local_mentions(&self, new: &str) -> Answer<Vec<Named<'f>>> {
        let (file, old) = (self.named.file(), self.named.name);
        let rule = file.index.rule_of(old);
        let mentions = Vec::from_iter(self.family.mentions(self.named));
        let is_taken = file.index.names[rule.names.clone()].iter().any(|other| {
            other.text == new
                && match (old.role, other.role) {
                    (Role::Label, Role::Label) => {
                        mentions.iter().any(|it| it.name.alternative == other.alternative)
                    }
                    (Role::Parameter, Role::Parameter) => true,
                    (Role::Parameter, Role::Rule) => !other.is_declaration,
                    _ => false,
                }
        });
        match is_taken {
            true => refuse(format!("`{}` uses the name `{new}` already", file.text(rule.name))),
            false => Ok(mentions),
        }
    }
}

/// `Exp`, if `name` is `Exp_plus` and a case of that rule introduced it.
fn owner_of_case<'f>(context: Named<'f>, name: &str) -> Option<&'f str> {
    let origin = context.origin(name)?;
    let case = origin.declaration(name).filter(|declaration| declaration.role == Role::Case)?;
    Some(origin.file.text(origin.file.index.rule_of(case).name))
}

fn is_name(text: &str) -> bool {
    lexemes(&Source::from(text))
        == [Lexeme { kind: LexemeKind::GrammarName, span: Span::new(0, text.len()) }]
}
