//! Plans beside the plain loop and the `fwht` crate.

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::{BenchmarkId, Criterion, Throughput};
use wht::{Ordering, Plan};
use wht_benches::{Placed, noise, plain_loop};

/// Short rows run in batches, so that the figure is not their latency.
const BATCH: usize = 4096;
/// The values grow with each transform, and stay finite for this many.
const RUNS_PER_FILL: u64 = 8;

fn main() {
    let second = Duration::from_secs(1);
    let mut criterion = Criterion::default()
        .warm_up_time(second / 4)
        .measurement_time(second)
        .sample_size(20)
        .configure_from_args();
    for len in [8, 64, 1024, 1 << 16, 1 << 20] {
        let input: Vec<f32> = noise().take(len.max(BATCH)).map(|x| x as f32).collect();
        let mut data = Placed::new(&input, 0);
        let mut group = criterion.benchmark_group("f32");
        group.throughput(Throughput::Elements(input.len() as u64));
        let mut time = |name: &str, transform: &dyn Fn(&mut [f32])| {
            let mut runs = |count: u64| {
                data.copy_from_slice(&input);
                let start = Instant::now();
                (0..count).for_each(|_| transform(black_box(&mut data)));
                start.elapsed()
            };
            group.bench_function(BenchmarkId::new(name, len), |bencher| {
                bencher.iter_custom(|total| {
                    let fills = (0..total).step_by(RUNS_PER_FILL as usize);
                    fills.map(|done| runs(RUNS_PER_FILL.min(total - done))).sum()
                });
            });
        };
        time("plain loop", &|rows| rows.chunks_mut(len).for_each(plain_loop));
        time("fwht crate", &|rows| {
            rows.chunks_mut(len).for_each(|row| fwht::fwht_slice(row).unwrap())
        });
        for ordering in
            [Ordering::Hadamard, Ordering::Sequency, Ordering::Paley, Ordering::Kaczmarz]
        {
            let plan = Plan::new(len, ordering).unwrap();
            time(&ordering.to_string(), &|rows| plan.forward(rows).unwrap());
        }
    }
    criterion.final_summary();
}
