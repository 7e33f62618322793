//! The macro and plans against loops in Rust.

use std::ops::{Add, Sub};

use anyhow::{Result, ensure};
use wht::Ordering::{Hadamard, Sequency};
use wht::{Error, Plan, wht};
use wht_benches::plain_loop;
use wht_benches::race::{Track, each_row};

use crate::report::Table;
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
    let plan = Plan::new(len, Hadamard)?;
    let [plain, theirs, ours] = track.race([
        track.enter(each_row(len, plain_loop)),
        track.enter(each_row(len, library)),
        track.enter(|rows| rows.chunks_exact_mut(len).try_for_each(|row| plan.forward(row))),
    ])?;
    let mut table = Table::new("Other Rust code, at length 1024 | Times as fast");
    table.row("The plain loop", &[plain / ours]);
    table.row("The `fwht` crate", &[theirs / ours]);
    Ok(table.0)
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
) -> Result<[f64; 3]> {
    let (track, plan) = (Track::rows(N, |x| x as f32), Plan::new(N, Sequency)?);
    let (hadamard, sequency) = (each_array(hadamard), each_array(sequency));
    let answer = track.output(|rows| plan.forward(rows))?;
    ensure!(
        track.output(&sequency)? == answer
            && track.output(each_array(sequency_loop::<N>))? == answer
    );
    ensure!(track.output(&hadamard)? == track.output(each_array(hadamard_loop::<_, N>))?);
    let [loop_h, macro_h, loop_s, macro_s, planned] = track.race([
        track.enter(each_array(hadamard_loop::<_, N>)),
        track.enter(hadamard),
        track.enter(each_array(sequency_loop::<N>)),
        track.enter(sequency),
        track.enter(|rows| rows.chunks_exact_mut(N).try_for_each(|row| plan.forward(row))),
    ])?;
    Ok([loop_h / macro_h, loop_s / macro_s, planned / macro_s])
}

pub fn macro_and_plan(_: &mut Setting) -> Result<String> {
    let mut table = Table::new(
        "Length | Against a loop, Hadamard order | Against a loop, sequency order | Against a `Plan`, sequency order",
    );
    macro_rules! sizes {
        ($($len:literal)*) => { $(table.row($len, &size(wht!($len, hadamard), wht!($len, sequency))?);)* };
    }
    sizes!(4 8 16 64 1024);
    Ok(table.0)
}
