//! The race against FFHT.

use std::ffi::c_int;

use anyhow::{Result, ensure};
use wht::Ordering::{self, Hadamard, Kaczmarz, Paley, Sequency};
use wht::{BitMatrix, Element, Error, Plan, SimdLevel};
use wht_benches::race::{Track, each_row};
use wht_benches::{Placed, noise};

use crate::report::{Curve, Table, plot, time};
use crate::setting::{Setting, levels};

// `cargo xtask bench --peers` builds it from its source, under these names.
#[link(name = "ffht", kind = "static")]
unsafe extern "C" {
    fn ffht_float(buf: *mut f32, log_n: c_int) -> c_int;
    fn ffht_double(buf: *mut f64, log_n: c_int) -> c_int;
}

trait Number: Element {
    fn from_f64(x: f64) -> Self;
    /// FFHT on each row of `len`.
    fn ffht(len: usize) -> impl FnMut(&mut [Self]) -> Result<(), Error>;
}

macro_rules! numbers {
    ($($type:ty: $ffht:ident;)*) => {$(
        impl Number for $type {
            fn from_f64(x: f64) -> Self {
                x as Self
            }
            fn ffht(len: usize) -> impl FnMut(&mut [Self]) -> Result<(), Error> {
                let bits = len.ilog2() as c_int;
                // SAFETY: each row has `2^bits` elements or more.
                each_row(len, move |row| _ = unsafe { $ffht(row.as_mut_ptr(), bits) })
            }
        }
    )*};
}

numbers! {
    f32: ffht_float;
    f64: ffht_double;
}

/// For each `log2 N`, the nanoseconds for a row of FFHT, and of ours in Hadamard and sequency order.
type Times = [[f64; 3]; 27];

pub fn lengths(_: &mut Setting) -> Result<String> {
    let mut table =
        Table::new("Length | FFHT takes | `wht` takes | Times as fast | In sequency order");
    for (index, level) in levels()?.into_iter().enumerate() {
        let times = [("f32", times::<f32>(level)?), ("f64", times::<f64>(level)?)];
        let curves = |lengths: std::ops::RangeInclusive<u32>| {
            [(0, 1), (0, 2), (1, 1), (1, 2)].map(|(colour, order): (usize, usize)| {
                let (name, times) = &times[colour];
                let ratio =
                    |bits: u32| (bits, times[bits as usize][0] / times[bits as usize][order]);
                let name = format!("{name}, {} order", ["Hadamard", "sequency"][order - 1]);
                let points: Vec<_> = lengths.clone().map(ratio).collect();
                println!("{level}, {name}: {points:.2?}");
                Curve { name, colour, dashed: order == 2, points }
            })
        };
        if index > 0 {
            // The page has only the best level. This shows whether that loses to a lower one.
            curves(4..=26);
            continue;
        }
        let title = format!("Times as fast as FFHT in Hadamard order, on {level}");
        plot("speed-short.svg", &title, &curves(4..=12))?;
        plot("speed-long.svg", &title, &curves(13..=26))?;
        for bits in [4, 7, 10, 12] {
            let [ffht, ours, sequency] = times[0].1[bits];
            let label = format!("{} | {} | {}", 1 << bits, time(ffht), time(ours));
            table.row(label, &[ffht / ours, ffht / sequency]);
        }
    }
    Ok(table.0)
}

fn times<T: Number>(level: SimdLevel) -> Result<Times> {
    let mut best = [[f64::INFINITY; 3]; 27];
    // A busy neighbour can outlast one race, so the shorter lengths are visited again later.
    for bits in (4..=26).chain(4..=20) {
        let (len, track) = (1 << bits, Track::rows(1 << bits, T::from_f64));
        let plan = |ordering| Plan::builder(len).ordering(ordering).max_simd(level).build();
        let (hadamard, sequency, answer) =
            (plan(Hadamard)?, plan(Sequency)?, track.output(T::ffht(len))?);
        for (plan, ordering) in [(&hadamard, Hadamard), (&sequency, Sequency)] {
            agrees(&track.output(|rows| plan.forward(rows))?, &answer, len, ordering)?;
        }
        let times = track.race([
            track.enter(T::ffht(len)),
            track.enter(|rows| row_by_row(&hadamard, rows)),
            track.enter(|rows| row_by_row(&sequency, rows)),
        ])?;
        let rows = (answer.len() / len) as f64;
        best[bits] = std::array::from_fn(|at| best[bits][at].min(times[at] / rows));
    }
    Ok(best)
}

#[inline(never)]
fn row_by_row<T: Element>(plan: &Plan<T>, rows: &mut [T]) -> Result<(), Error> {
    rows.chunks_exact_mut(plan.row_len()).try_for_each(|row| plan.forward(row))
}

pub fn options(_: &mut Setting) -> Result<String> {
    let columns = [options_at(16)?, options_at(128)?, options_at(1024)?];
    let mut table = Table::new("Times as fast as FFHT's plain call | 16 | 128 | 1024");
    for (row, name) in OPTIONS.iter().enumerate() {
        table.row(name, &columns.map(|ratios| ratios[row]));
    }
    Ok(table.0)
}

const OPTIONS: [&str; 9] = [
    "Many rows in one call",
    "`wht::forward`, with no plan",
    "`forward_into`",
    "The inverse",
    "Signs and a scale",
    "Paley order",
    "Kaczmarz order",
    "A dense linear ordering",
    "Both on data 16 bytes into a cache line, as in a `Vec`",
];

fn options_at(len: usize) -> Result<[f64; 9]> {
    let track = Track::rows(len, |x| x as f32);
    let (in_vec, source) = (Track::new(track.input.clone(), 16), Placed::new(&track.input, 0));
    let (answer, flips) =
        (track.output(f32::ffht(len))?, Vec::from_iter(noise().take(len).map(|x| x < 0.0)));
    let checked = |ordering| {
        let plan = Plan::new(len, ordering)?;
        agrees(&track.output(|rows| plan.forward(rows))?, &answer, len, ordering).map(|()| plan)
    };
    let (plan, signed) = (checked(Hadamard)?, Plan::builder(len).signs(&flips).scale(0.9).build()?);
    let [paley, kaczmarz] = [checked(Paley)?, checked(Kaczmarz)?];
    let linear = checked(Ordering::Linear(dense_matrix(len.ilog2())))?;
    let [ffht_in_vec, ffht, ours @ ..] = track.race([
        in_vec.enter(f32::ffht(len)),
        track.enter(f32::ffht(len)),
        track.enter(|rows| plan.forward(rows)),
        track.enter(|rows| {
            rows.chunks_exact_mut(len).try_for_each(|row| wht::forward(row, Hadamard))
        }),
        track.enter(|rows| {
            source
                .chunks(len)
                .zip(rows.chunks_mut(len))
                .try_for_each(|(src, dst)| plan.forward_into(src, dst))
        }),
        track.enter(|rows| rows.chunks_exact_mut(len).try_for_each(|row| plan.inverse(row))),
        track.enter(|rows| row_by_row(&signed, rows)),
        track.enter(|rows| row_by_row(&paley, rows)),
        track.enter(|rows| row_by_row(&kaczmarz, rows)),
        track.enter(|rows| row_by_row(&linear, rows)),
        in_vec.enter(|rows| row_by_row(&plan, rows)),
    ])?;
    Ok(std::array::from_fn(|at| if at + 1 == ours.len() { ffht_in_vec } else { ffht } / ours[at]))
}

/// Compares with Hadamard order, which FFHT vouches for, at up to a million places.
fn agrees<T: PartialEq>(found: &[T], hadamard: &[T], len: usize, ordering: Ordering) -> Result<()> {
    for at in (0..found.len()).step_by((found.len() >> 20) | 1) {
        let index = xtask::definition::exponent(ordering, len.ilog2(), at % len);
        ensure!(
            found[at] == hadamard[at / len * len + index],
            "{ordering} order of {len} is wrong at {at}"
        );
    }
    Ok(())
}

fn dense_matrix(bits: u32) -> BitMatrix {
    let mut masks = noise().map(|x| (x.abs() * f64::from(1 << bits)) as u32);
    loop {
        if let Ok(matrix) =
            BitMatrix::from_rows(&masks.by_ref().take(bits as usize).collect::<Vec<_>>())
        {
            return matrix;
        }
    }
}
