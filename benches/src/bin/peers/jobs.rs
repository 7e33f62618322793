//! Rotations, lengths `m·2^k`, convolution and Boolean functions.

use std::hint::black_box;

use anyhow::{Result, ensure};
use wht::boolean::{Sbox, Spectrum};
use wht::{KroneckerPlan, Norm, Ordering, Plan, Rotation, xor_convolve};
use wht_benches::plain_loop;

use crate::python::Python;
use crate::race::{Track, each_row};
use crate::report::{at_least, at_most, table, time};

const ROWS: usize = 4;

pub fn jobs(python: &mut Python) -> Result<String> {
    let mut text = table("Case | Ratio | Ours | Value");
    let mut line = |case: &str, ratio: &str, ours, value: String| {
        text += &format!("| {case} | {ratio} | {} | {value} |\n", time(ours))
    };

    for dim in [768, 1024, 1536] {
        let (track, rotation) = (Track::noise(ROWS * dim, |x| x as f32), Rotation::new(dim, 1)?);
        let (peer, mut scratch) = (turbovec::rotation::Rotation::new(dim), vec![0.0; dim]);
        let mut theirs = each_row(dim, |row| peer.apply_with_scratch(row, &mut scratch));
        let ours =
            |rows: &mut [f32]| rows.chunks_mut(dim).try_for_each(|row| rotation.forward(row));
        // They are different rotations, so only the lengths can agree.
        let energy = |rows: Vec<f32>| rows.iter().map(|x| x * x).sum::<f32>();
        ensure!(
            (energy(track.output(&mut theirs)?) / energy(track.output(ours)?) - 1.0).abs() < 1e-4
        );
        let [theirs, ours] = track.race([track.enter(theirs), track.enter(ours)])?;
        line(
            &format!("`Rotation`, f32, {dim}"),
            "turbovec ÷ ours",
            ours / ROWS as f64,
            at_least(theirs / ours, 1.5),
        );
    }

    for len in [12 * 64, 12 * 128_usize] {
        let padded = len.next_power_of_two();
        let (track, padded_track) =
            (Track::noise(ROWS * len, |x| x as f32), Track::noise(ROWS * padded, |x| x as f32));
        let (kronecker, plan) =
            (KroneckerPlan::new(len, Norm::Backward)?, Plan::new(padded, Ordering::Hadamard)?);
        let [ours, power] = track.race([
            track.enter(|rows| kronecker.forward(rows)),
            padded_track.enter(|rows| plan.forward(rows)),
        ])?;
        line(
            &format!("`KroneckerPlan`, f32, {len}"),
            &format!("ours ÷ a `Plan` of {padded}"),
            ours / ROWS as f64,
            at_most(ours / power, 1.5),
        );
    }

    let track = Track::noise(2 * 4096, |x| (x * 100.0) as i64);
    let (a, b) = track.input.split_at(4096);
    let by_loops = || -> Vec<i64> {
        let [mut a, mut b] = [a, b].map(|x| black_box(x).to_vec());
        plain_loop(&mut a);
        plain_loop(&mut b);
        a.iter_mut().zip(b).for_each(|(a, b)| *a *= b);
        plain_loop(&mut a);
        a.into_iter().map(|x| x >> 12).collect()
    };
    ensure!(by_loops() == xor_convolve(a, b)?);
    let [theirs, ours] = track
        .race([track.enter(|_| keep(Ok(by_loops()))), track.enter(|_| keep(xor_convolve(a, b)))])?;
    line(
        "`xor_convolve`, i64, 2^12",
        "plain loops with no overflow check ÷ ours",
        ours,
        format!("{:.2}", theirs / ours),
    );

    let track = Track::noise(1 << 16, |x| x < 0.0);
    let bytes: Vec<u8> = track.input.iter().map(|&bit| bit.into()).collect();
    let [theirs, ours] = track.race([
        python.enter(
            "spectrum",
            "uint8",
            &bytes,
            1 << 16,
            Spectrum::new(&track.input)?.values(),
        )?,
        track.enter(|table| keep(Spectrum::new(table))),
    ])?;
    line(
        "`Spectrum`, 16 variables",
        "`pyfwht.from_bool` ÷ ours",
        ours,
        format!("{:.2}", theirs / ours),
    );

    let table = Track::noise(4096, |x| (x.abs() * 4096.0) as u32).input;
    let nonlinearity = || Ok(Sbox::new(black_box(&table), 12)?.nonlinearity());
    // A long track gives one run a turn.
    let track = Track::new(vec![0_u8; 1 << 18], 0);
    let [theirs, ours] = track.race([
        python.enter("sbox", "uint32", &table, 4096, &[nonlinearity()?])?,
        track.enter(|_| keep(nonlinearity())),
    ])?;
    line(
        "Nonlinearity of a 12-bit `Sbox`",
        "`pyfwht.analyze_sbox` ÷ ours",
        ours,
        at_least(theirs / ours, 5.0),
    );
    Ok(text)
}

fn keep<T>(result: Result<T, wht::Error>) -> Result<(), wht::Error> {
    black_box(result).map(drop)
}
