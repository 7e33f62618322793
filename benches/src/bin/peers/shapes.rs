//! Data as it lies, against the same work as plain rows of `f32` in the same ordering.

use anyhow::{Result, ensure};
use half::{bf16, f16};
use ndarray::{ArrayViewMut2, Axis, s};
use wht::Ordering::{self, Hadamard, Sequency};
use wht::{Element, Norm, Plan};
use wht_benches::race::{Track, each_row};

use crate::report::{range, table};
use crate::setting::Setting;

const LENGTHS: [usize; 4] = [1 << 8, 1 << 10, 1 << 14, 1 << 18];

type Case = fn(Ordering) -> Result<Vec<f64>>;

pub fn shapes(_: &mut Setting) -> Result<String> {
    let cases: [(&str, Case); 9] = [
        ("f16, orthonormal, N = 2^7 to 2^18", |ordering| halves(ordering, f16::from_f64)),
        ("bf16, the same", |ordering| halves(ordering, bf16::from_f64)),
        ("2 or 4 columns, N = 2^8 to 2^18", |ordering| columns(ordering, &[2, 4])),
        ("3 columns, the same", |ordering| columns(ordering, &[3])),
        ("5 to 16 columns, the same", |ordering| columns(ordering, &[5, 6, 7, 8, 9, 12, 15, 16])),
        ("Blocks of 4×4 to 16×16, by `forward_axes`", blocks),
        ("Columns of a view cropped to 256 of 320, N = 64 to 4096", |ordering| views(ordering, 0)),
        ("Rows of that view", |ordering| views(ordering, 1)),
        ("`transform_by` modulo a prime, ÷ the plain loop, N = 2^8 to 2^18", modular),
    ];
    let mut text = table("Our time ÷ that of plain f32 rows | Hadamard | sequency");
    for (name, case) in cases {
        let [hadamard, sequency] = [case(Hadamard)?, case(Sequency)?];
        println!("{name}: {hadamard:.2?} {sequency:.2?}");
        text += &format!("| {name} | {} | {} |\n", range(&hadamard), range(&sequency));
    }
    Ok(text)
}

fn halves<T: Element>(ordering: Ordering, narrow: fn(f64) -> T) -> Result<Vec<f64>> {
    let ratio = |len: usize| {
        let wide = Track::rows(len, |x| x as f32);
        let half = Track::noise(wide.input.len(), narrow);
        let plan = Plan::builder(len).ordering(ordering).norm(Norm::Ortho).build()?;
        let half_plan = Plan::builder(len).ordering(ordering).norm(Norm::Ortho).build()?;
        wide.ratio(
            half.enter(|rows| half_plan.forward(rows)),
            wide.enter(|rows| plan.forward(rows)),
        )
    };
    [1 << 7, 1 << 12].into_iter().chain(LENGTHS).map(ratio).collect()
}

fn columns(ordering: Ordering, counts: &[usize]) -> Result<Vec<f64>> {
    let ratio = |(len, count): (usize, usize)| {
        let (track, plan) = (Track::rows(len * count, |x| x as f32), Plan::new(len, ordering)?);
        let shape = [track.input.len() / len / count, len, count];
        track.ratio(
            track.enter(|data| plan.forward_axis(data, &shape, 1)),
            track.enter(|rows| plan.forward(rows)),
        )
    };
    counts.iter().flat_map(|&count| LENGTHS.map(|len| (len, count))).map(ratio).collect()
}

fn blocks(ordering: Ordering) -> Result<Vec<f64>> {
    let ratio = |(len, side): (usize, usize)| {
        let (track, plan) = (Track::noise(len, |x| x as f32), Plan::new(side * side, ordering)?);
        let shape = [len / side / side, side, side];
        let both = |data: &mut [f32]| wht::forward_axes(data, &shape, [2, 1], ordering, Norm::None);
        track.ratio(track.enter(both), track.enter(|rows| plan.forward(rows)))
    };
    [4, 8, 16].into_iter().flat_map(|side| [(1 << 12, side), (1 << 18, side)]).map(ratio).collect()
}

fn views(ordering: Ordering, axis: usize) -> Result<Vec<f64>> {
    let ratio = |rows: usize| {
        let (track, plan) =
            (Track::noise(rows * 320, |x| x as f32), Plan::new([rows, 256][axis], ordering)?);
        let cropped = |data: &mut [f32]| {
            let whole = ArrayViewMut2::from_shape((rows, 320), data).expect("the shape fits");
            plan.forward_view(whole.slice_move(s![.., ..256]), Axis(axis))
        };
        track.ratio(track.enter(cropped), track.enter(|data| plan.forward(&mut data[..rows * 256])))
    };
    [64, 256, 1024, 4096].into_iter().map(ratio).collect()
}

fn modular(ordering: Ordering) -> Result<Vec<f64>> {
    let ratio = |len: usize| {
        let track = Track::rows(len, |x| (x.abs() * 9e8) as u32);
        let plain =
            || each_row(len, |row| wht_benches::plain_loop_by(row, wht_benches::modular_butterfly));
        let ours = |ordering| {
            move |rows: &mut [u32]| {
                rows.chunks_mut(len).try_for_each(|row| {
                    wht::transform_by(row, ordering, wht_benches::modular_butterfly)
                })
            }
        };
        ensure!(track.output(ours(Hadamard))? == track.output(plain())?);
        track.ratio(track.enter(ours(ordering)), track.enter(plain()))
    };
    LENGTHS.into_iter().map(ratio).collect()
}
