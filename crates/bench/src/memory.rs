//! Peak resident memory, which counts Rust's, C's and V8's allocations alike. It needs Linux's `/proc`.

use std::{fs, hint::black_box};

/// Watches how far peak resident memory rises from now on.
pub struct PeakMemory {
    baseline: Option<f64>,
    _ballast: Vec<Vec<u8>>,
}

impl PeakMemory {
    /// Starts from the present resident size.
    pub fn start() -> Self {
        let ballast = fill_free_heap();
        // Writing 5 resets the peak.
        let baseline = fs::write("/proc/self/clear_refs", "5").ok().and_then(|()| status("VmRSS:"));
        PeakMemory { baseline, _ballast: ballast }
    }

    /// The rise so far, in bytes.
    pub fn growth(&self) -> Option<f64> {
        Some((status("VmHWM:")? - self.baseline?).max(0.0))
    }
}

/// Allocates until the process grows. Otherwise the pages that loading a grammar freed would be memory
/// that a parse could use unseen.
fn fill_free_heap() -> Vec<Vec<u8>> {
    let mut ballast = Vec::new();
    let Some(before) = status("RssAnon:") else { return ballast };
    while status("RssAnon:").is_some_and(|now| now < before + 256.0 * 1024.0) {
        ballast.extend((0..32).map(|_| black_box(vec![1; 1000])));
    }
    ballast
}

fn status(field: &str) -> Option<f64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let value = status.lines().find_map(|line| line.strip_prefix(field))?;
    Some(value.trim().strip_suffix(" kB")?.parse::<f64>().ok()? * 1024.0)
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn counts_memory_that_was_freed_again_but_not_an_earlier_peak() {
        drop(black_box(vec![1u8; 120_000_000]));
        let peak = PeakMemory::start();
        drop(black_box(vec![1u8; 40_000_000]));
        let growth = peak.growth().unwrap();
        assert!((35e6..60e6).contains(&growth), "{growth}");
    }
}
