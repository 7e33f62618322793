//! Data as it lies, against as many elements in plain rows of `f32` in the same ordering.

use anyhow::Result;
use half::{bf16, f16};
use ndarray::{ArrayViewMut2, Axis, s};
use wht::Ordering::{self, Hadamard, Sequency};
use wht::{Element, Norm, Plan};
use wht_benches::race::Track;

use crate::report::Table;
use crate::setting::Setting;

type Case = fn(Ordering) -> Result<f64>;

pub fn shapes(_: &mut Setting) -> Result<String> {
    let cases: [(&str, Case); 15] = [
        ("`f16`, rows of 1024", |order| rows(order, 1024, Norm::Ortho, f16::from_f64)),
        ("`f16`, rows of 16384", |order| rows(order, 1 << 14, Norm::Ortho, f16::from_f64)),
        ("`bf16`, rows of 1024", |order| rows(order, 1024, Norm::Ortho, bf16::from_f64)),
        ("`bf16`, rows of 16384", |order| rows(order, 1 << 14, Norm::Ortho, bf16::from_f64)),
        ("`i16`, rows of 1024", |order| rows(order, 1024, Norm::None, |x| (x * 9.0) as i16)),
        ("`i32`, rows of 1024", |order| rows(order, 1024, Norm::None, |x| (x * 9.0) as i32)),
        ("`i64`, rows of 1024", |order| rows(order, 1024, Norm::None, |x| (x * 9.0) as i64)),
        ("2 columns of 1024", |order| columns(order, 1024, 2)),
        ("3 columns of 1024", |order| columns(order, 1024, 3)),
        ("4 columns of 512", |order| columns(order, 512, 4)),
        ("12 columns of 1024", |order| columns(order, 1024, 12)),
        ("256 columns of 1024", |order| columns(order, 1024, 256)),
        ("Blocks of 8×8, by `forward_axes`", blocks),
        ("The columns of a view of 1024×256, cropped from 320", |order| view(order, 0)),
        ("The rows of that view", |order| view(order, 1)),
    ];
    let mut table = Table::new("Times as fast as rows of `f32` | Hadamard order | Sequency order");
    for (name, case) in cases {
        table.row(name, &[case(Hadamard)?, case(Sequency)?]);
    }
    Ok(table.0)
}

fn rows<T: Element>(
    ordering: Ordering,
    len: usize,
    norm: Norm,
    number: fn(f64) -> T,
) -> Result<f64> {
    let floats = Track::rows(len, |x| x as f32);
    let others = Track::noise(floats.input.len(), number);
    let plan = Plan::builder(len).ordering(ordering).norm(norm).build()?;
    let own = Plan::builder(len).ordering(ordering).norm(norm).build()?;
    floats.ratio(floats.enter(|rows| plan.forward(rows)), others.enter(|rows| own.forward(rows)))
}

fn columns(ordering: Ordering, len: usize, count: usize) -> Result<f64> {
    let (track, plan) = (Track::rows(len * count, |x| x as f32), Plan::new(len, ordering)?);
    let shape = [track.input.len() / len / count, len, count];
    track.ratio(
        track.enter(|rows| plan.forward(rows)),
        track.enter(|data| plan.forward_axis(data, &shape, 1)),
    )
}

fn blocks(ordering: Ordering) -> Result<f64> {
    let (track, plan) = (Track::noise(4096, |x| x as f32), Plan::new(64, ordering)?);
    let both =
        |data: &mut [f32]| wht::forward_axes(data, &[64, 8, 8], [2, 1], ordering, Norm::None);
    track.ratio(track.enter(|rows| plan.forward(rows)), track.enter(both))
}

fn view(ordering: Ordering, axis: usize) -> Result<f64> {
    let (track, plan) =
        (Track::noise(1024 * 320, |x| x as f32), Plan::new([1024, 256][axis], ordering)?);
    let cropped = |data: &mut [f32]| {
        let whole = ArrayViewMut2::from_shape((1024, 320), data).expect("the shape fits");
        plan.forward_view(whole.slice_move(s![.., ..256]), Axis(axis))
    };
    track.ratio(track.enter(|data| plan.forward(&mut data[..1024 * 256])), track.enter(cropped))
}
