//! Contenders take turns, so that a busy machine slows all of them alike.

use std::time::Instant;

/// The median seconds per call of each job. Short jobs are batched to about 2 ms.
pub fn race(rounds: usize, jobs: &[&dyn Fn()]) -> Vec<f64> {
    let time = |job: &dyn Fn(), calls: u32| {
        let start = Instant::now();
        (0..calls).for_each(|_| job());
        start.elapsed().as_secs_f64() / f64::from(calls)
    };
    let batch = |job: &&dyn Fn()| {
        // The first call warms caches, and compiles a peer's schema.
        job();
        (0..2).fold(1, |calls, _| ((2e-3 / time(job, calls)) as u32).max(1))
    };
    let batches: Vec<u32> = jobs.iter().map(batch).collect();
    let mut samples = vec![Vec::new(); jobs.len()];
    for _ in 0..rounds {
        for (index, job) in jobs.iter().enumerate() {
            samples[index].push(time(job, batches[index]));
        }
    }
    samples
        .iter_mut()
        .map(|times| *times.select_nth_unstable_by(rounds / 2, f64::total_cmp).1)
        .collect()
}

pub fn shown(seconds: f64) -> String {
    match seconds {
        ..1e-5 => format!("{:.2} µs", seconds * 1e6),
        ..1e-3 => format!("{:.0} µs", seconds * 1e6),
        ..1.0 => format!("{:.1} ms", seconds * 1e3),
        _ => format!("{seconds:.2} s"),
    }
}

/// The geometric mean.
pub fn mean_ratio(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}
