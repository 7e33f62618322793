//! Rotations, lengths `m·2^k`, convolution and Boolean functions.

use std::hint::black_box;

use anyhow::{Result, ensure};
use wht::boolean::{Sbox, Spectrum};
use wht::{
    KacRotation, KroneckerPlan, Norm, Ordering, Plan, Rotation, xor_convolve, xor_convolve_mod,
};
use wht_benches::race::{Track, each_row};
use wht_benches::{PRIME, Placed, modular_butterfly, plain_loop, plain_loop_by};

use crate::rabitq::Rabitq;
use crate::report::Table;
use crate::setting::Setting;

const ROWS: usize = 4;

pub fn rotations(setting: &mut Setting) -> Result<String> {
    let rabitq = Rabitq::load(setting)?;
    let mut table = Table::new(
        "Width | `KacRotation`, times as fast as RaBitQ-Library | `Rotation`, times as fast as turbovec",
    );
    for dim in [128, 256, 320, 576, 768, 1024, 1536, 4096] {
        table.row(dim, &[kac(&rabitq, dim)?, rotation(dim)?]);
    }
    Ok(table.0)
}

pub fn other_lengths(_: &mut Setting) -> Result<String> {
    let mut table = Table::new(
        "Length | Order of its matrix | Times as fast as a `Plan` of the next power of two",
    );
    for len in [96, 768, 3584, 14336, 11008] {
        let order = KroneckerPlan::<f32>::new(len, Norm::None)?.matrix().shape()[0];
        table.row(format!("{len} | {order}"), &[kronecker(len)?]);
    }
    Ok(table.0)
}

pub fn jobs(setting: &mut Setting) -> Result<String> {
    let mut table = Table::new("Job | Peer | Times as fast");
    table.row("`transform_by` modulo a prime, 2^14 | The plain loop", &[own_butterfly()?]);
    table.row("`xor_convolve` of `i64`, 2^12 | Plain loops, which may overflow", &[convolution()?]);
    table.row(
        "`xor_convolve_mod`, 2^20 | Plain loops with a constant prime",
        &[modular_convolution()?],
    );
    let [spectrum, sbox] = boolean(setting)?;
    table.row("`Spectrum` of 16 variables | pyfwht", &[spectrum]);
    table.row("The nonlinearity of a 12-bit `Sbox` | pyfwht", &[sbox]);
    Ok(table.0)
}

fn own_butterfly() -> Result<f64> {
    let track = Track::noise(1 << 14, |x| (x.abs() * 9e8) as u32);
    let plain = || each_row(1 << 14, |row| plain_loop_by(row, modular_butterfly));
    let ours = |row: &mut [u32]| wht::transform_by(row, Ordering::Hadamard, modular_butterfly);
    ensure!(track.output(ours)? == track.output(plain())?);
    track.ratio(track.enter(plain()), track.enter(ours))
}

fn rotation(dim: usize) -> Result<f64> {
    let (track, rotation) = (Track::noise(ROWS * dim, |x| x as f32), Rotation::new(dim, 1)?);
    let (peer, mut scratch) = (turbovec::rotation::Rotation::new(dim), vec![0.0; dim]);
    let mut theirs = each_row(dim, |row| peer.apply_with_scratch(row, &mut scratch));
    let ours = |rows: &mut [f32]| rows.chunks_mut(dim).try_for_each(|row| rotation.forward(row));
    // They are different rotations, so only the lengths can agree.
    let energy = |rows: Vec<f32>| rows.iter().map(|x| x * x).sum::<f32>();
    ensure!((energy(track.output(&mut theirs)?) / energy(track.output(ours)?) - 1.0).abs() < 1e-4);
    track.ratio(track.enter(theirs), track.enter(ours))
}

fn kac(rabitq: &Rabitq, dim: usize) -> Result<f64> {
    let (track, rotation) =
        (Track::noise(dim * (2048 / dim).max(1), |x| x as f32), KacRotation::new(dim, 1)?);
    let (source, peer) = (Placed::new(&track.input, 0), rabitq.rotation(rotation.signs()));
    let theirs = |rows: &mut [f32]| {
        source.chunks(dim).zip(rows.chunks_mut(dim)).for_each(|(src, dst)| peer(src, dst));
        Ok(())
    };
    let ours = |rows: &mut [f32]| {
        source
            .chunks(dim)
            .zip(rows.chunks_mut(dim))
            .try_for_each(|(src, dst)| rotation.forward_into(src, dst))
    };
    ensure!(track.output(theirs)? == track.output(ours)?, "RaBitQ-Library disagrees at {dim}");
    track.ratio(track.enter(theirs), track.enter(ours))
}

fn kronecker(len: usize) -> Result<f64> {
    let padded = len.next_power_of_two();
    let (track, plan) = (Track::rows(padded, |x| x as f32), Plan::new(padded, Ordering::Hadamard)?);
    let (kronecker, used) =
        (KroneckerPlan::new(len, Norm::Backward)?, track.input.len() / padded * len);
    track.ratio(
        track.enter(|rows| plan.forward(rows)),
        track.enter(|rows| kronecker.forward(&mut rows[..used])),
    )
}

fn convolution() -> Result<f64> {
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
    track.ratio(track.enter(|_| keep(Ok(by_loops()))), track.enter(|_| keep(xor_convolve(a, b))))
}

fn modular_convolution() -> Result<f64> {
    let track = Track::noise(2 << 20, |x| (x.abs() * 9e8) as u32);
    let (a, b) = track.input.split_at(1 << 20);
    let times = |x: u32, y: u32| (u64::from(x) * u64::from(y) % u64::from(PRIME)) as u32;
    let by_loops = || -> Vec<u32> {
        let [mut a, mut b] = [a, b].map(|x| black_box(x).to_vec());
        plain_loop_by(&mut a, modular_butterfly);
        plain_loop_by(&mut b, modular_butterfly);
        a.iter_mut().zip(b).for_each(|(a, b)| *a = times(*a, b));
        plain_loop_by(&mut a, modular_butterfly);
        let inverse_len = (0..20).fold(1, |power, _| times(power, PRIME.div_ceil(2)));
        a.into_iter().map(|x| times(x, inverse_len)).collect()
    };
    ensure!(by_loops() == xor_convolve_mod(a, b, PRIME)?);
    track.ratio(
        track.enter(|_| keep(Ok(by_loops()))),
        track.enter(|_| keep(xor_convolve_mod(a, b, PRIME))),
    )
}

fn boolean(Setting { python, .. }: &mut Setting) -> Result<[f64; 2]> {
    let track = Track::noise(1 << 16, |x| x < 0.0);
    let bytes: Vec<u8> = track.input.iter().map(|&bit| bit.into()).collect();
    let spectrum = track.ratio(
        python.enter(
            "spectrum",
            "uint8",
            &bytes,
            1 << 16,
            Spectrum::new(&track.input)?.values(),
        )?,
        track.enter(|table| keep(Spectrum::new(table))),
    )?;
    let table = Track::noise(4096, |x| (x.abs() * 4096.0) as u32).input;
    let nonlinearity = || Ok(Sbox::new(black_box(&table), 12)?.nonlinearity());
    // A long track gives one run a turn.
    let track = Track::new(vec![0_u8; 1 << 18], 0);
    let theirs = python.enter("sbox", "uint32", &table, 4096, &[nonlinearity()?])?;
    Ok([spectrum, track.ratio(theirs, track.enter(|_| keep(nonlinearity())))?])
}

fn keep<T>(result: Result<T, wht::Error>) -> Result<(), wht::Error> {
    black_box(result).map(drop)
}
