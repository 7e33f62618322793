//! Each form of call against the nearest one that does less.

use anyhow::Result;
use half::{bf16, f16};
use wht::Ordering::Hadamard;
use wht::{BlockRotation, Element, KroneckerPlan, Norm, Plan, Rotation, Transform};
use wht_benches::race::{Track, each_row};

use crate::report::Table;
use crate::setting::Setting;

/// The elements of a large matrix.
const LARGE: usize = 32 << 20;

pub fn forms(_: &mut Setting) -> Result<String> {
    let mut table = Table::new("Call | Against | 64 | 128 | 1024 | 4096");
    let mut add = |label: &str, ratio: &dyn Fn(usize) -> Result<f64>| -> Result<()> {
        let ratios = [64, 128, 1024, 4096].into_iter().map(ratio).collect::<Result<Vec<_>>>()?;
        table.row(label, &ratios);
        Ok(())
    };
    add("`bf16` along the first axis | `f32` along it", &half_floats_on_columns)?;
    add("`Rotation` along the first axis | The same on rows", &|len| {
        columns(Rotation::new(len, 1)?)
    })?;
    add("`KroneckerPlan` of 3/4 of the length, along it | The same on rows", &|len| {
        columns(KroneckerPlan::new(len / 4 * 3, Norm::Ortho)?)
    })?;
    add("`BlockRotation` with blocks of 32, along it | The same on rows", &|len| {
        columns(BlockRotation::new(len, 32, 1)?)
    })?;
    add("`forward_from` `bf16` | `forward_into`", &|len| from(len, bf16::from_f32))?;
    add("`forward_from` `u8` | `forward_into`", &|len| from(len, |x| (x * 99.0) as u8))?;
    add("`forward_scaled` | A plan that is kept", &scaled)?;
    add("`BlockRotation` of 4096, by its block | A `Plan` with signs", &blocks)?;
    add("One `bf16` row a call | A batch", &|len| one_row(len, bf16::from_f64))?;
    add("One `f16` row a call | A batch", &|len| one_row(len, f16::from_f64))?;
    Ok(table.0)
}

fn half_floats_on_columns(len: usize) -> Result<f64> {
    let (singles, halves) =
        (Track::noise(LARGE, |x| x as f32), Track::noise(LARGE, bf16::from_f64));
    let (single, half) = (Plan::new(len, Hadamard)?, Plan::new(len, Hadamard)?);
    let shape = [len, LARGE / len];
    singles.ratio(
        singles.enter(|data| single.forward_axis(data, &shape, 0)),
        halves.enter(|data| half.forward_axis(data, &shape, 0)),
    )
}

fn columns(map: impl Transform<f32>) -> Result<f64> {
    let shape = [map.row_len(), LARGE / map.row_len()];
    let track = Track::noise(shape[0] * shape[1], |x| x as f32);
    let down = track.enter(|data| map.forward_axis(data, &shape, 0));
    track.ratio(track.enter(|rows| map.forward(rows)), down)
}

fn from<S: wht::FitsIn<f32>>(len: usize, narrow: fn(f32) -> S) -> Result<f64> {
    let (track, plan) = (Track::rows(len, |x| x as f32), Plan::new(len, Hadamard)?);
    let narrower: Vec<S> = track.input.iter().map(|&x| narrow(x)).collect();
    let same = wht_benches::Placed::new(&track.input, 0);
    track.ratio(
        track.enter(|rows| plan.forward_into(&same, rows)),
        track.enter(|rows| plan.forward_from(&narrower, rows)),
    )
}

fn scaled(len: usize) -> Result<f64> {
    let (track, scale) = (Track::rows(len, |x| x as f32), std::hint::black_box(0.1));
    let plan = Plan::builder(len).scale(scale).build()?;
    track.ratio(
        track.enter(each_row(len, |row| _ = plan.forward(row))),
        track.enter(each_row(len, |row| _ = wht::forward_scaled(row, Hadamard, scale))),
    )
}

fn blocks(block: usize) -> Result<f64> {
    let (track, rotation) = (Track::rows(4096, |x| x as f32), BlockRotation::new(4096, block, 1)?);
    let flips: Vec<bool> = rotation.signs().take(block).collect();
    let plan = Plan::builder(block).norm(Norm::Ortho).signs(&flips).build()?;
    track.ratio(track.enter(|rows| plan.forward(rows)), track.enter(|rows| rotation.forward(rows)))
}

fn one_row<T: Element>(len: usize, number: fn(f64) -> T) -> Result<f64> {
    let track = Track::noise(8 * 4096, number);
    let plan = Plan::builder(len).norm(Norm::Ortho).build()?;
    let each = track.enter(each_row(len, |row| _ = plan.forward(row)));
    track.ratio(track.enter(|rows| plan.forward(rows)), each)
}
