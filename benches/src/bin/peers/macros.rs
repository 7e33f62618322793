//! The macro and plans against loops in Rust.

use std::ops::{Add, Sub};

use anyhow::{Result, ensure};
use wht::Ordering::{Hadamard, Paley, Sequency};
use wht::{Error, Plan, wht};
use wht_benches::plain_loop;
use wht_benches::race::{Track, each_row};

use crate::report::{range, table, time};
use crate::setting::Setting;

pub fn plain_loops(_: &mut Setting) -> Result<String> {
    let len = std::hint::black_box(1024);
    let track = Track::rows(len, |x| x as f32);
    let library = |row: &mut [f32]| fwht::fwht_slice(row).expect("a power of two");
    let answer = track.output(|rows| Plan::new(len, Hadamard)?.forward(rows))?;
    ensure!(
        track.output(each_row(len, plain_loop))? == answer
            && track.output(each_row(len, library))? == answer
    );
    let (mut loops, mut crates) = (Vec::new(), Vec::new());
    for ordering in [Hadamard, Sequency, Paley] {
        let plan = Plan::new(len, ordering)?;
        let [plain, theirs, ours] = track.race([
            track.enter(each_row(len, plain_loop)),
            track.enter(each_row(len, library)),
            track.enter(|rows| plan.forward(rows)),
        ])?;
        loops.push(plain / ours);
        crates.push(theirs / ours);
    }
    Ok(format!(
        "- **Against Rust loops** at N = 1024, a plan is {} times as fast as the textbook's, and {} times the `fwht` crate.\n",
        range(&loops),
        range(&crates)
    ))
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
        [loop_h / macro_h, loop_s / macro_s].map(|ratio| format!("{ratio:.2}"));
    let [by_macro, singly, batch] =
        [macro_s, singly, batch].map(|all| time(all / (answer.len() / N) as f64));
    Ok(format!("| {N} | {in_hadamard} | {in_sequency} | {by_macro} | {singly} | {batch} |\n"))
}

pub fn macro_and_plan(_: &mut Setting) -> Result<String> {
    let mut text = table(
        "N | loop ÷ `wht!`, Hadamard | loop ÷ `wht!`, sequency | `wht!` | `Plan`, a call a row | `Plan`, one call",
    );
    macro_rules! sizes {
        ($($len:literal)*) => { $(text += &size(wht!($len, hadamard), wht!($len, sequency))?;)* };
    }
    sizes!(4 16 32 64 1024);
    Ok(text)
}
