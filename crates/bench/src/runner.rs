//! Measures each job in a child process.

use std::{
    collections::HashMap,
    env,
    process::{self, Command},
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};

use crate::{
    cells, inputs,
    job::{Engine, Job, Measurement},
    table,
    timing::paired,
};

/// Jobs that are compared get at least this many further turns, each a part of the usual time. More
/// follow until they have had that time so many times over.
const FEWEST_TURNS: usize = 7;
const PARTS: u32 = 8;
const BUDGETS: u32 = 7;

/// Runs jobs, and remembers their results and failures.
pub struct Runner {
    budget: Duration,
    skip_peers: bool,
    profile: Option<Duration>,
    results: HashMap<Job, Option<Measurement>>,
    failures: usize,
}

impl Runner {
    /// Repeats each job for `budget`. With `profile`, loops Ohmic's first job in this process and exits.
    pub fn new(budget: Duration, skip_peers: bool, profile: Option<Duration>) -> Self {
        let skip_peers = skip_peers || profile.is_some();
        Runner { budget, skip_peers, profile, results: HashMap::new(), failures: 0 }
    }

    /// Gives nothing for a job that is skipped or fails, so that the rest of its table still prints.
    pub fn measure(&mut self, job: Job) -> Option<Measurement> {
        if self.skip_peers && !matches!(job.engine, Engine::Ohmic | Engine::OhmicNative) {
            return None;
        }
        if let Some(duration) = self.profile {
            loop_and_exit(&job, duration);
        }
        if let Some(&known) = self.results.get(&job) {
            return known;
        }
        let result = spawn(&job, self.budget)
            .inspect_err(|error| self.fail(&format!("{job}: {error:#}")))
            .ok();
        self.results.insert(job, result);
        result
    }

    /// Measures jobs by turns, and gives times whose ratios are those of [`paired`]. A shared machine's
    /// speed drifts from second to second by more than a close ratio can bear, so the turns are short.
    pub fn measure_by_turns<const N: usize>(&mut self, jobs: [Job; N]) -> [Option<Measurement>; N] {
        let mut cells = jobs.clone().map(|job| self.measure(job));
        let end = Instant::now() + self.budget * BUDGETS * cells.iter().flatten().count() as u32;
        let mut rounds = Vec::new();
        for _ in (0..).take_while(|&turn| turn < FEWEST_TURNS || Instant::now() < end) {
            let measured = jobs.iter().zip(&cells).filter(|(_, cell)| cell.is_some());
            let time = |(job, _)| match spawn(job, self.budget / PARTS) {
                Ok(again) => Ok(again.seconds),
                Err(error) => Err(format!("{job}: {error:#}")),
            };
            match measured.map(time).collect() {
                Ok(round) => rounds.push(round),
                Err(message) => self.fail(&message),
            }
        }
        for (cell, seconds) in cells.iter_mut().flatten().zip(paired(&rounds)) {
            cell.seconds = seconds;
        }
        cells
    }

    /// Reports a failed check.
    pub fn fail(&mut self, message: &str) {
        eprintln!("FAILED: {message}");
        self.failures += 1;
    }

    /// How many jobs and checks have failed.
    pub fn failures(&self) -> usize {
        self.failures
    }
}

fn spawn(job: &Job, budget: Duration) -> Result<Measurement> {
    let (json, seconds) = (serde_json::to_string(job)?, budget.as_secs_f64().to_string());
    let mut command;
    if job.engine == Engine::OhmJs {
        command = Command::new("node");
        command.args(["--expose-gc", "--max-old-space-size=4096"]);
        command.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/ohm.mjs")).arg(inputs::npm_folder());
        command.args([json, seconds]);
    } else {
        command = Command::new(env::current_exe()?);
        command.args(["--job", &json, "--seconds", &seconds]);
    }
    let output = command
        .output()
        .with_context(|| format!("cannot run {}", command.get_program().display()))?;
    ensure!(
        output.status.success(),
        "{}\n{}",
        output.status,
        String::from_utf8_lossy(&output.stderr).trim_end()
    );
    Ok(serde_json::from_slice(&output.stdout)?)
}

fn loop_and_exit(job: &Job, duration: Duration) -> ! {
    eprintln!("Looping {job}");
    match cells::measure(job, duration) {
        Ok(measurement) => {
            println!("{}", table::duration(Some(measurement.seconds)));
            process::exit(0)
        }
        Err(error) => {
            eprintln!("error: {error:#}");
            process::exit(1)
        }
    }
}
