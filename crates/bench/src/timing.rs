//! Repeats a piece of work and keeps its best time. `ohm.mjs` follows the same steps.

use std::time::{Duration, Instant};

use anyhow::Result;

use crate::{job::Measurement, memory::PeakMemory};

/// Measures the memory of a first run, then the best time of the runs that fill `budget`, at least three.
pub fn best_run(budget: Duration, mut run: impl FnMut() -> Result<()>) -> Result<Measurement> {
    let peak = PeakMemory::start();
    let mut seconds = time(&mut run)?;
    let bytes = peak.growth();

    let started = Instant::now();
    let mut runs = 1;
    while runs < 3 || started.elapsed() < budget {
        // Short runs are timed in batches, so that reading the clock does not count.
        let batch = (BATCH_SECONDS / seconds).clamp(1.0, 1e5) as u32;
        seconds = seconds.min(time(|| (0..batch).try_for_each(|_| run()))? / f64::from(batch));
        runs += 1;
    }
    Ok(Measurement { seconds, bytes, ..Measurement::default() })
}

/// The seconds that one run takes.
pub fn time(run: impl FnOnce() -> Result<()>) -> Result<f64> {
    let started = Instant::now();
    run()?;
    Ok(started.elapsed().as_secs_f64())
}

/// The middle value, or the mean of the middle two.
pub fn median(values: &[f64]) -> Option<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let upper = sorted.get(sorted.len() / 2)?;
    Some((sorted[(sorted.len() - 1) / 2] + upper) / 2.0)
}

/// A time for each column of `rounds`: the best of the first, times the median of the column's ratios
/// to the first. Two best times would compare their luck, of which a short run has more.
pub fn paired(rounds: &[Vec<f64>]) -> Vec<f64> {
    let best = rounds.iter().filter_map(|round| round.first()).copied().fold(f64::MAX, f64::min);
    let ratio = |column| median(&Vec::from_iter(rounds.iter().map(|it| it[column] / it[0])));
    (0..rounds.first().map_or(0, Vec::len))
        .filter_map(|column| Some(best * ratio(column)?))
        .collect()
}

const BATCH_SECONDS: f64 = 0.001;

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    #[test]
    fn one_lucky_time_changes_no_paired_ratio() {
        let rounds =
            [vec![4.0, 6.0], vec![2.0, 3.0], vec![4.0, 3.0], vec![2.0, 6.0], vec![4.0, 6.0]];
        assert_eq!(paired(&rounds), [2.0, 3.0]);
        assert!(paired(&[vec![], vec![]]).is_empty());
    }

    #[test]
    fn medians() {
        assert_eq!(median(&[]), None);
        assert_eq!(median(&[9.0, 1.0, 2.0]), Some(2.0));
        assert_eq!(median(&[9.0, 1.0, 2.0, 4.0]), Some(3.0));
    }
}
