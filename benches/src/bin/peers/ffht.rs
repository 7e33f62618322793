//! The race against FFHT.

use std::collections::BTreeMap;
use std::ffi::c_int;

use anyhow::{Result, ensure};
use wht::Ordering::{self, Hadamard, Kaczmarz, Paley, Sequency};
use wht::{BitMatrix, Element, Error, Plan, SimdLevel};
use wht_benches::noise;
use wht_benches::race::{Track, each_row};

use crate::report::{Curve, list, plot, range, table, time};
use crate::setting::{Setting, levels};

// `cargo xtask bench --peers` builds it from its source, under these names.
#[link(name = "ffht", kind = "static")]
unsafe extern "C" {
    fn ffht_float(buf: *mut f32, log_n: c_int) -> c_int;
    fn ffht_double(buf: *mut f64, log_n: c_int) -> c_int;
}

trait Number: Element {
    /// The `log2 N` that the page shows. All are printed and plotted.
    const SHOWN: &[u32];

    fn from_f64(x: f64) -> Self;
    /// FFHT on each row of `len`.
    fn ffht(len: usize) -> impl FnMut(&mut [Self]) -> Result<(), Error>;
}

macro_rules! numbers {
    ($($type:ty: $ffht:ident, $shown:expr;)*) => {$(
        impl Number for $type {
            const SHOWN: &[u32] = &$shown;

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
    f32: ffht_float, [4, 6, 7, 8, 10, 12, 13, 16, 20, 24];
    f64: ffht_double, [7, 10, 13, 20];
}

pub fn named_orderings(_: &mut Setting) -> Result<String> {
    let mut text = table(
        "Type | N | FFHT | a call a row | the same on a `Vec` | batch | batch, sequency | batch, Paley | inverse | signs and scale",
    );
    let mut curves = Vec::new();
    text += &sizes::<f32>(&mut curves)?;
    text += &sizes::<f64>(&mut curves)?;
    let level = levels()?[0];
    plot(
        &format!(
            "FFHT's time in Hadamard order ÷ ours, in batches on {level}: above 1, wht is faster"
        ),
        &curves,
    )?;
    Ok(text)
}

#[inline(never)]
fn row_by_row<T: Element>(plan: &Plan<T>, rows: &mut [T]) -> Result<(), Error> {
    rows.chunks_exact_mut(plan.row_len()).try_for_each(|row| plan.forward(row))
}

const ORDERINGS: [Ordering; 3] = [Hadamard, Sequency, Paley];

fn sizes<T: Number>(curves: &mut Vec<Curve>) -> Result<String> {
    let (name, mut text) = (std::any::type_name::<T>(), String::new());
    let mut lines = [0, 1, 2].map(|colour| Curve {
        name: format!("{name} {}", ORDERINGS[colour]),
        colour,
        dashed: size_of::<T>() == 8,
        points: Vec::new(),
    });
    let (levels, mut best) = (levels()?, BTreeMap::new());
    // A busy neighbour can outlast one race, so the shorter lengths are visited again later.
    for bits in (4..=20).chain(4..=26).chain(4..=20) {
        for (index, &level) in levels.iter().enumerate() {
            let times = race::<T>(1 << bits, level)?;
            let known = best.entry((bits, index)).or_insert(times);
            *known = std::array::from_fn(|at| f64::min(known[at], times[at]));
        }
    }
    for bits in 4..=26 {
        let races: Vec<Times> = (0..levels.len()).map(|index| best[&(bits, index)]).collect();
        let cell =
            |value: &dyn Fn(&Times) -> f64| list(&races.iter().map(value).collect::<Vec<_>>());
        let shown_len = if bits <= 12 { (1 << bits).to_string() } else { format!("2^{bits}") };
        let mut line = format!("| {name} | {shown_len} | {} |", time(races[0][0]));
        for column in 0..ratios(&races[0]).len() {
            line += &format!(" {} |", cell(&|times| ratios(times)[column]));
        }
        let call = cell(&|[_, singly, batch, ..]| singly - batch);
        println!("{line} a call takes {call} ns more than a row of a batch");
        text.extend(T::SHOWN.contains(&bits).then_some(line + "\n"));
        for (line, &ratio) in lines.iter_mut().zip(&ratios(&races[0])[2..]) {
            line.points.push((bits, ratio));
        }
    }
    curves.extend(lines);
    Ok(text)
}

/// The nanoseconds for each row of the contestants in [`race`].
type Times = [f64; 9];

/// The columns of the table.
fn ratios(times @ [ffht, singly, .., ffht_in_vec, ours_in_vec]: &Times) -> Vec<f64> {
    let batches = times[2..7].iter().map(|ours| ffht / ours);
    [ffht / singly, ffht_in_vec / ours_in_vec].into_iter().chain(batches).collect()
}

fn race<T: Number>(len: usize, level: SimdLevel) -> Result<Times> {
    let (track, builder) = (Track::rows(len, T::from_f64), || Plan::builder(len).max_simd(level));
    let [hadamard, sequency, paley] = ORDERINGS.map(|order| builder().ordering(order).build());
    let (hadamard, sequency, paley) = (hadamard?, sequency?, paley?);
    let flips: Vec<bool> = noise().take(len).map(|x| x < 0.0).collect();
    let signed = builder().signs(&flips).scale(0.9).build()?;
    let answer = track.output(T::ffht(len))?;
    for (plan, ordering) in [&hadamard, &sequency, &paley].into_iter().zip(ORDERINGS) {
        agrees(&track.output(|rows| plan.forward(rows))?, &answer, len, ordering)?;
    }
    let in_vec = Track::new(track.input.clone(), 16);
    let times = track.race([
        track.enter(T::ffht(len)),
        track.enter(|rows| row_by_row(&hadamard, rows)),
        track.enter(|rows| hadamard.forward(rows)),
        track.enter(|rows| sequency.forward(rows)),
        track.enter(|rows| paley.forward(rows)),
        track.enter(|rows| hadamard.inverse(rows)),
        track.enter(|rows| signed.forward(rows)),
        in_vec.enter(T::ffht(len)),
        in_vec.enter(|rows| row_by_row(&hadamard, rows)),
    ])?;
    Ok(times.map(|time| time / (answer.len() / len) as f64))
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

pub fn other_orderings(_: &mut Setting) -> Result<String> {
    let mut ratios = [Vec::new(), Vec::new()];
    for bits in [8, 10, 12, 14, 16, 20, 24] {
        let (len, track) = (1 << bits, Track::rows(1 << bits, |x| x as f32));
        let answer = track.output(f32::ffht(len))?;
        for (ratios, ordering) in
            ratios.iter_mut().zip([Kaczmarz, Ordering::Linear(dense_matrix(bits))])
        {
            let plan = Plan::new(len, ordering)?;
            agrees(&track.output(|rows| plan.forward(rows))?, &answer, len, ordering)?;
            let sources: Vec<u32> =
                (0..len).map(|s| xtask::definition::exponent(ordering, bits, s) as u32).collect();
            let mut gathered = vec![0.0; len];
            let [ffht, gather, ours] = track.race([
                track.enter(f32::ffht(len)),
                track.enter(each_row(len, |row| {
                    gathered
                        .iter_mut()
                        .zip(&sources)
                        .for_each(|(y, &source)| *y = row[source as usize]);
                    std::hint::black_box(&mut gathered);
                })),
                track.enter(|rows| plan.forward(rows)),
            ])?;
            ratios.push((ffht + gather) / ours);
        }
    }
    Ok(format!(
        "- **Other orderings**, N = 2^8 to 2^24: Kaczmarz order is {} times as fast as FFHT and a table lookup, and a linear one {}.\n",
        range(&ratios[0]),
        range(&ratios[1])
    ))
}
