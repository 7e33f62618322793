//! The race against FFHT.

use anyhow::{Result, ensure};
use bytemuck::Pod;
use wht::Ordering::{self, Hadamard, Kaczmarz, Paley, Sequency};
use wht::{BitMatrix, Element, Plan, SimdLevel};
use wht_benches::noise;

use crate::python::Python;
use crate::race::{Track, each_row};
use crate::report::{Curve, at_least, at_most, plot, table, time};

/// The goals for Hadamard order and for the other two.
fn goals(bits: u32, level: SimdLevel) -> [f64; 2] {
    let [avx512, others] = match bits {
        ..=3 => [[0.0; 2]; 2],
        4..=12 => [[2.5, 1.7], [1.7, 1.2]],
        13..=16 => [[2.1, 1.5], [1.5, 1.1]],
        17..=18 => [[1.7, 1.5], [1.35, 1.1]],
        19..=22 => [[1.7, 1.0], [1.35, 0.9]],
        _ => [[1.4, 1.0], [1.2, 0.9]],
    };
    if level == SimdLevel::Avx512 { avx512 } else { others }
}

pub fn named_orderings(python: &mut Python) -> Result<String> {
    let best = Plan::<f32>::builder(1).build()?.simd();
    let (mut text, mut curves) = (String::new(), Vec::new());
    for level in [best].into_iter().chain((best == SimdLevel::Avx512).then_some(SimdLevel::Avx2)) {
        text += &sizes(python, level, "float32", |x| x as f32, &mut curves)?;
        text += &sizes(python, level, "float64", |x| x, &mut curves)?;
    }
    plot(
        &format!("FFHT's time in Hadamard order ÷ ours, on {best}: above 1, wht is faster"),
        &curves[..6],
    )?;
    Ok(text.trim_end().to_owned() + "\n")
}

fn sizes<T: Element + Pod>(
    python: &mut Python,
    level: SimdLevel,
    dtype: &str,
    number: fn(f64) -> T,
    curves: &mut Vec<Curve>,
) -> Result<String> {
    let (name, orderings) = (std::any::type_name::<T>(), [Hadamard, Sequency, Paley]);
    let mut text = format!("**{name} on {level}**\n\n")
        + &table(
            "N | FFHT | Hadamard | sequency | Paley | inverse | signs and scale | unaligned `Vec`",
        );
    let mut lines = [0, 1, 2].map(|colour| Curve {
        name: format!("{name} {}", orderings[colour]),
        colour,
        dashed: size_of::<T>() == 8,
        points: Vec::new(),
    });
    for bits in 1..=26 {
        let (len, track) = (1 << bits, Track::rows(1 << bits, number));
        let builder = Plan::<T>::builder(len).max_simd(level);
        let [hadamard, sequency, paley] =
            orderings.map(|ordering| builder.clone().ordering(ordering).build());
        let (hadamard, sequency, paley) = (hadamard?, sequency?, paley?);
        let flips: Vec<bool> = noise().take(len).map(|x| x < 0.0).collect();
        let signed = builder.signs(&flips).scale(0.9).build()?;
        let answer = track.output(|rows| hadamard.forward(rows))?;
        for (plan, ordering) in [(&sequency, Sequency), (&paley, Paley)] {
            agrees(&track.output(|rows| plan.forward(rows))?, &answer, len, ordering)?;
        }
        let unaligned = Track::new(track.input.clone(), 16);
        let times @ [ffht, ours, .., inverse, signs, in_vec] = track.race([
            python.enter("ffht", dtype, &track.input, len, &answer)?,
            track.enter(|rows| hadamard.forward(rows)),
            track.enter(|rows| sequency.forward(rows)),
            track.enter(|rows| paley.forward(rows)),
            track.enter(|rows| hadamard.inverse(rows)),
            track.enter(|rows| signed.forward(rows)),
            unaligned.enter(|rows| hadamard.forward(rows)),
        ])?;
        text += &format!("| 2^{bits} | {} |", time(ffht / (answer.len() / len) as f64));
        for (index, line) in lines.iter_mut().enumerate() {
            let ratio = ffht / times[1 + index];
            text += &format!(" {} |", at_least(ratio, goals(bits, level)[index.min(1)]));
            line.points.extend((bits >= 4).then_some((bits, ratio)));
        }
        text += &format!(
            " {} | {} | {:.2} |\n",
            at_most(inverse / ours, 1.1),
            at_most(signs / ours, 1.15),
            in_vec / ours
        );
    }
    curves.extend(lines);
    Ok(text + "\n")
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

pub fn other_orderings(python: &mut Python) -> Result<String> {
    let mut text = table("N | Kaczmarz | a random linear ordering");
    for bits in [8, 9, 10, 11, 12, 13, 14, 16, 18, 20, 22, 24] {
        let (len, track) = (1 << bits, Track::rows(1 << bits, |x| x as f32));
        let answer = track.output(|rows| Plan::new(len, Hadamard)?.forward(rows))?;
        text += &format!("| 2^{bits} |");
        for ordering in [Kaczmarz, Ordering::Linear(dense_matrix(bits))] {
            let plan = Plan::new(len, ordering)?;
            agrees(&track.output(|rows| plan.forward(rows))?, &answer, len, ordering)?;
            let sources: Vec<u32> =
                (0..len).map(|s| xtask::definition::exponent(ordering, bits, s) as u32).collect();
            let mut gathered = vec![0.0; len];
            let [ffht, gather, ours] = track.race([
                python.enter("ffht", "float32", &track.input, len, &answer)?,
                track.enter(each_row(len, |row| {
                    gathered
                        .iter_mut()
                        .zip(&sources)
                        .for_each(|(y, &source)| *y = row[source as usize]);
                    std::hint::black_box(&mut gathered);
                })),
                track.enter(|rows| plan.forward(rows)),
            ])?;
            text += &format!(" {} |", at_least((ffht + gather) / ours, 1.0));
        }
        text += "\n";
    }
    Ok(text)
}
