//! Times contestants in turns, so that a noisy moment hits them all.

#![expect(missing_docs, clippy::missing_errors_doc, reason = "only the benchmarks use it")]

use std::cell::RefCell;
use std::hint::black_box;
use std::time::{Duration, Instant};

use anyhow::Result;
use wht::Error;

use crate::{Placed, noise};

/// Short rows run in batches of this size, which fit any L1 cache.
const BATCH_BYTES: usize = 16 << 10;
/// Values grow or shrink with each run, and stay normal for this many.
const MAX_RUNS: usize = 16;
const MIN_ROUNDS: usize = 7;
const MIN_TIME: Duration = Duration::from_millis(700);

/// The trials in one turn. Short ones are repeated, as a core that has waited is slow at first.
pub fn trials(runs: usize) -> usize {
    if runs > 1 { 16 } else { 1 }
}

/// Does its work this many times, and gives the fewest nanoseconds that one has taken so far.
pub type Contestant<'a> = Box<dyn FnMut(usize) -> Result<f64> + 'a>;

/// An input, and the memory in which contestants work on it.
pub struct Track<T> {
    pub input: Vec<T>,
    data: RefCell<Placed<T>>,
}

impl<T: Copy + Default> Track<T> {
    pub fn new(input: Vec<T>, offset_bytes: usize) -> Self {
        Self { data: RefCell::new(Placed::new(&input, offset_bytes)), input }
    }

    pub fn noise(len: usize, number: impl Fn(f64) -> T) -> Self {
        Self::new(noise().take(len).map(number).collect(), 0)
    }

    /// One long row, or a batch of short ones.
    pub fn rows(row_len: usize, number: impl Fn(f64) -> T) -> Self {
        Self::noise(row_len * (BATCH_BYTES / size_of::<T>() / row_len).max(1), number)
    }

    pub fn output(&self, work: impl FnOnce(&mut [T]) -> Result<(), Error>) -> Result<Vec<T>> {
        let mut output = self.input.clone();
        work(&mut output)?;
        Ok(output)
    }

    pub fn enter<'a>(
        &'a self,
        mut work: impl FnMut(&mut [T]) -> Result<(), Error> + 'a,
    ) -> Contestant<'a> {
        let mut best = f64::INFINITY;
        Box::new(move |runs| {
            let data = &mut **self.data.borrow_mut();
            for _ in 0..trials(runs) {
                data.copy_from_slice(&self.input);
                if runs > 1 {
                    work(data)?;
                }
                let start = Instant::now();
                (0..runs).try_for_each(|_| work(black_box(&mut *data)))?;
                best = best.min(start.elapsed().as_secs_f64() * 1e9 / runs as f64);
            }
            Ok(best)
        })
    }

    /// The best time of each contestant, in nanoseconds.
    pub fn race<const N: usize>(&self, mut contestants: [Contestant; N]) -> Result<[f64; N]> {
        let runs = ((1 << 18) / self.input.len()).clamp(1, MAX_RUNS);
        let (start, mut rounds, mut best) = (Instant::now(), 0, [f64::INFINITY; N]);
        while rounds < MIN_ROUNDS || start.elapsed() < MIN_TIME {
            for (best, contestant) in best.iter_mut().zip(&mut contestants) {
                *best = contestant(runs)?;
            }
            rounds += 1;
        }
        Ok(best)
    }

    /// The first's best time divided by the second's.
    pub fn ratio<'a>(&self, first: Contestant<'a>, second: Contestant<'a>) -> Result<f64> {
        self.race([first, second]).map(|[first, second]| first / second)
    }
}

/// Makes a function of one row into work on a batch.
pub fn each_row<T>(
    len: usize,
    mut work: impl FnMut(&mut [T]),
) -> impl FnMut(&mut [T]) -> Result<(), Error> {
    move |rows| {
        rows.chunks_exact_mut(len).for_each(&mut work);
        Ok(())
    }
}
