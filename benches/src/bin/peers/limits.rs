//! What the adders and the memory of this machine can do.

use std::hint::black_box;

use anyhow::Result;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use wht::{Ordering, Plan};
use wht_benches::race::{Track, each_row};

use crate::report::time;
use crate::setting::Setting;

const CHAINS: usize = 12;
const ADDS_PER_CHAIN: usize = 256;

/// Independent chains of adds, enough to fill every adder.
#[inline(always)]
fn adds<S: Simd>(simd: S, data: &mut [f32]) {
    let lanes = S::f32s::LEN;
    let mut sums: [_; CHAINS] =
        std::array::from_fn(|at| S::f32s::from_slice(simd, &data[at * lanes..][..lanes]));
    let step = S::f32s::splat(simd, data[0]);
    for _ in 0..black_box(ADDS_PER_CHAIN) {
        for sum in &mut sums {
            *sum += step;
        }
    }
    for (sum, slot) in sums.iter().zip(data.chunks_exact_mut(lanes)) {
        sum.store_slice(slot);
    }
}

fn lanes<S: Simd>(_: S) -> usize {
    S::f32s::LEN
}

pub fn machine(_: &mut Setting) -> Result<String> {
    let (level, small, large) =
        (Level::new(), Track::rows(1024, |x| x as f32), Track::noise(1 << 24, |x| x as f32));
    let (short, long) =
        (Plan::new(1024, Ordering::Hadamard)?, Plan::new(1 << 24, Ordering::Hadamard)?);
    let [chains, batch] = small.race([
        small.enter(each_row(small.input.len(), |data| dispatch!(level, simd => adds(simd, data)))),
        small.enter(|rows| short.forward(rows)),
    ])?;
    let [pass, ours] = large.race([
        large.enter(each_row(
            1 << 24,
            |data| dispatch!(level, _simd => data.iter_mut().for_each(|x| *x += 1.0)),
        )),
        large.enter(|row| long.forward(row)),
    ])?;
    let (add, lanes) =
        (chains / (CHAINS * ADDS_PER_CHAIN) as f64, dispatch!(level, simd => lanes(simd)));
    Ok(format!(
        "- **The limits.** At N = 1024 the additions would take {} on the adders alone, and the transform, which also uses the multipliers, takes {}. At 2^24, to read and write the data once takes {} and the transform {}.\n",
        time(add * (10 * 1024 / lanes) as f64),
        time(batch / (small.input.len() / 1024) as f64),
        time(pass),
        time(ours),
    ))
}
