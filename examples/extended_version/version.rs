//! Versions as values, and their order.

use std::cmp::Ordering;
use std::fmt;

use ohmic::{ActionError, ActionResult, Node};

#[derive(Clone)]
pub struct ExtendedVersion {
    /// Empty for the default flavor.
    pub flavor: String,
    pub upstream: Version,
    pub downstream: Version,
}

#[derive(Clone)]
pub struct Version {
    /// Wider than the input allows, so that there is always a next one.
    pub numbers: Vec<u128>,
    pub prerelease: Vec<Part>,
}

/// A part of a prerelease. Numbers come before words.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    Number(u128),
    Word(String),
}

impl ExtendedVersion {
    /// `None` if the flavors differ.
    pub fn compare(&self, other: &ExtendedVersion) -> Option<Ordering> {
        let upstream = self.upstream.compare(&other.upstream);
        (self.flavor == other.flavor)
            .then(|| upstream.then_with(|| self.downstream.compare(&other.downstream)))
    }

    /// Where a `^` range ends (`later` is 0) or a `~` range (1): it raises the first number that
    /// is not zero, or one so many places later, or else the last.
    pub fn next(&self, later: usize) -> ExtendedVersion {
        let mut numbers = self.upstream.numbers.clone();
        let significant = numbers.iter().position(|&number| number != 0).unwrap_or(numbers.len());
        let place = (significant + later).min(numbers.len() - 1);
        numbers.truncate(place + 1);
        numbers[place] += 1;
        let upstream = Version { numbers, prerelease: Vec::new() };
        ExtendedVersion { flavor: self.flavor.clone(), upstream, downstream: Version::zero() }
    }
}

impl Version {
    pub fn zero() -> Version {
        Version { numbers: vec![0], prerelease: Vec::new() }
    }

    /// Missing numbers count as zero, and a prerelease comes before its release.
    fn compare(&self, other: &Version) -> Ordering {
        let length = self.numbers.len().max(other.numbers.len());
        let key = |version: &Version| {
            let mut numbers = version.numbers.clone();
            numbers.resize(length, 0);
            (numbers, version.prerelease.is_empty())
        };
        key(self).cmp(&key(other)).then_with(|| self.prerelease.cmp(&other.prerelease))
    }
}

impl Part {
    pub fn read(node: Node<'_>) -> ActionResult<Part> {
        match node.text().starts_with(|first: char| first.is_ascii_digit()) {
            true => read_number(node).map(Part::Number),
            false => Ok(Part::Word(node.text().to_owned())),
        }
    }
}

pub fn read_number(node: Node<'_>) -> ActionResult<u128> {
    let too_large = |_| ActionError::new("this number does not fit in 64 bits").at(node);
    node.text().parse::<u64>().map(u128::from).map_err(too_large)
}

impl fmt::Display for ExtendedVersion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.flavor.is_empty() {
            write!(f, "#{}:", self.flavor)?;
        }
        write!(f, "{}:{}", self.upstream, self.downstream)
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, number) in self.numbers.iter().enumerate() {
            write!(f, "{}{number}", if index == 0 { "" } else { "." })?;
        }
        for (index, part) in self.prerelease.iter().enumerate() {
            f.write_str(if index == 0 { "-" } else { "." })?;
            match part {
                Part::Number(number) => write!(f, "{number}")?,
                Part::Word(word) => f.write_str(word)?,
            }
        }
        Ok(())
    }
}
