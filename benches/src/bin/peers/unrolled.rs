//! The macro and plans against loops in Rust.

use std::ops::{Add, Sub};

use anyhow::{Result, ensure};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use wht::Ordering::{Hadamard, Paley, Sequency};
use wht::{Error, Plan, wht};
use wht_benches::plain_loop;

use crate::python::Python;
use crate::race::{Track, each_row};
use crate::report::{at_least, table, time};

pub fn plain_loops(_: &mut Python) -> Result<String> {
    let len = std::hint::black_box(1024);
    let track = Track::rows(len, |x| x as f32);
    let library = |row: &mut [f32]| fwht::fwht_slice(row).expect("a power of two");
    let answer = track.output(|rows| Plan::new(len, Hadamard)?.forward(rows))?;
    ensure!(
        track.output(each_row(len, plain_loop))? == answer
            && track.output(each_row(len, library))? == answer
    );
    let mut text = table("f32, N = 1024 | the plain loop ÷ ours | the `fwht` crate ÷ ours");
    for (ordering, goals) in [(Hadamard, [5.0, 7.0]), (Sequency, [3.0, 4.0]), (Paley, [3.0, 4.0])] {
        let plan = Plan::new(len, ordering)?;
        let [plain, theirs, ours] = track.race([
            track.enter(each_row(len, plain_loop)),
            track.enter(each_row(len, library)),
            track.enter(|rows| plan.forward(rows)),
        ])?;
        let goal = goals[usize::from(plan.simd() == wht::SimdLevel::Avx512)];
        text +=
            &format!("| {ordering} | {} | {:.2} |\n", at_least(plain / ours, goal), theirs / ours);
    }
    Ok(text)
}

fn each_array<T: Copy, const N: usize>(
    transform: impl Fn([T; N]) -> [T; N],
) -> impl Fn(&mut [T]) -> Result<(), Error> {
    move |rows| {
        rows.as_chunks_mut().0.iter_mut().for_each(|row| *row = transform(*row));
        Ok(())
    }
}

fn hadamard_loop<T: Copy + Add<Output = T> + Sub<Output = T>, const N: usize>(
    mut row: [T; N],
) -> [T; N] {
    plain_loop(&mut row);
    row
}

fn sequency_loop<const N: usize>(row: [f32; N]) -> [f32; N] {
    let hadamard = hadamard_loop(row);
    std::array::from_fn(|s| hadamard[(s ^ s >> 1).reverse_bits() >> (usize::BITS - N.ilog2())])
}

fn size<const N: usize>(
    hadamard: impl Fn([f32; N]) -> [f32; N],
    sequency: impl Fn([f32; N]) -> [f32; N],
) -> Result<String> {
    let (track, plan) = (Track::rows(N, |x| x as f32), Plan::new(N, Sequency)?);
    let (hadamard, sequency) = (each_array(hadamard), each_array(sequency));
    let answer = track.output(|rows| plan.forward(rows))?;
    ensure!(
        track.output(&sequency)? == answer
            && track.output(each_array(sequency_loop::<N>))? == answer
    );
    ensure!(track.output(&hadamard)? == track.output(each_array(hadamard_loop::<_, N>))?);
    let [loop_h, macro_h, loop_s, macro_s, singly, batch] = track.race([
        track.enter(each_array(hadamard_loop::<_, N>)),
        track.enter(hadamard),
        track.enter(each_array(sequency_loop::<N>)),
        track.enter(sequency),
        track.enter(|rows| rows.chunks_exact_mut(N).try_for_each(|row| plan.forward(row))),
        track.enter(|rows| plan.forward(rows)),
    ])?;
    let [in_hadamard, in_sequency] =
        [loop_h / macro_h, loop_s / macro_s].map(|ratio| at_least(ratio, 0.95));
    let [by_macro, singly, batch] =
        [macro_s, singly, batch].map(|all| time(all / (answer.len() / N) as f64));
    Ok(format!("| {N} | {in_hadamard} | {in_sequency} | {by_macro} | {singly} | {batch} |\n"))
}

fn largest_on_integers() -> Result<String> {
    let track = Track::rows(1024, |x| (x * 100.0) as i32);
    let (by_loop, by_macro) =
        (each_array(hadamard_loop::<_, 1024>), each_array(wht!(1024, hadamard)));
    ensure!(track.output(&by_loop)? == track.output(&by_macro)?);
    let [by_loop, by_macro] = track.race([track.enter(by_loop), track.enter(by_macro)])?;
    Ok(format!(
        "\nOn 1024 `i32` in Hadamard order, the ratio is {}.\n",
        at_least(by_loop / by_macro, 0.95)
    ))
}

/// Transforms the columns of each block of eight rows, a vector of columns at a time.
#[inline(always)]
fn columns_of_eight<S: Simd>(simd: S, data: &mut [f32], width: usize) {
    let lanes = S::f32s::LEN;
    for block in data.chunks_exact_mut(8 * width) {
        for at in (0..width).step_by(lanes) {
            let rows = std::array::from_fn(|row| {
                S::f32s::from_slice(simd, &block[row * width + at..][..lanes])
            });
            for (row, vector) in wht!(8, sequency)(rows).iter().enumerate() {
                vector.store_slice(&mut block[row * width + at..][..lanes]);
            }
        }
    }
}

pub fn macro_and_plan(_: &mut Python) -> Result<String> {
    let mut text = table(
        "N | loop ÷ `wht!`, Hadamard | loop ÷ `wht!`, sequency | `wht!` | `Plan`, a call a row | `Plan`, one call",
    );
    macro_rules! sizes {
        ($($len:literal)*) => { $(text += &size(wht!($len, hadamard), wht!($len, sequency))?;)* };
    }
    sizes!(2 4 8 16 32 64 128 256 1024);
    text += &largest_on_integers()?;

    let (track, level) = (Track::rows(8, |x| x as f32), Level::new());
    let on_vectors =
        || each_row(4096, |data| dispatch!(level, simd => columns_of_eight(simd, data, 16)));
    let expected =
        track.output(|data| Plan::new(8, Sequency)?.forward_axis(data, &[32, 8, 16], 1))?;
    ensure!(track.output(on_vectors())? == expected);
    let [vectors] = track.race([track.enter(on_vectors())])?;
    Ok(text
        + &format!(
            "\nOn SIMD vectors, `wht!(8, sequency)` takes {} for each transform.\n",
            time(vectors / 512.0)
        ))
}
