//! Data as it lies, against the same work as plain rows of `f32` in the same ordering.

use anyhow::{Result, ensure};
use half::{bf16, f16};
use ndarray::{ArrayViewMut2, Axis, s};
use wht::Ordering::{self, Hadamard, Sequency};
use wht::{Element, Norm, Plan, PlanBuilder, SimdLevel};
use wht_benches::race::{Track, each_row};

use crate::report::{range, table};
use crate::setting::{Setting, levels};

const LENGTHS: [usize; 4] = [1 << 8, 1 << 10, 1 << 14, 1 << 18];

/// What the plans on both sides have in common.
#[derive(Clone, Copy)]
struct Choice(Ordering, SimdLevel);

impl Choice {
    fn plan<'a, T: Element>(self, len: usize) -> PlanBuilder<'a, T> {
        Plan::builder(len).ordering(self.0).max_simd(self.1)
    }
}

/// A call that cannot be given a level has ratios only for the best.
type Case = fn(Choice) -> Result<Vec<f64>>;

pub fn shapes(_: &mut Setting) -> Result<String> {
    let cases: [(&str, Case); 9] = [
        ("f16, orthonormal, N = 2^7 to 2^18", |choice| halves(choice, f16::from_f64)),
        ("bf16, the same", |choice| halves(choice, bf16::from_f64)),
        ("2 or 4 columns, N = 2^8 to 2^18", |choice| columns(choice, &[2, 4])),
        ("3 columns, the same", |choice| columns(choice, &[3])),
        ("5 to 16 columns, the same", |choice| columns(choice, &[5, 6, 7, 8, 9, 12, 15, 16])),
        ("Blocks of 4×4 to 16×16, by `forward_axes`", blocks),
        ("Columns of a view cropped to 256 of 320, N = 64 to 4096", |choice| views(choice, 0)),
        ("Rows of that view", |choice| views(choice, 1)),
        ("`transform_by` modulo a prime, ÷ the plain loop, N = 2^8 to 2^18", modular),
    ];
    let choices =
        levels()?.into_iter().flat_map(|level| [Hadamard, Sequency].map(|o| Choice(o, level)));
    let heads: Vec<_> =
        choices.clone().map(|Choice(order, level)| format!("{level}, {order}")).collect();
    let mut text = table(&format!("Our time ÷ that of plain f32 rows | {}", heads.join(" | ")));
    for (name, case) in cases {
        text += &format!("| {name} |");
        for choice in choices.clone() {
            let ratios = case(choice)?;
            println!("{name}, {} on {}: {ratios:.2?}", choice.0, choice.1);
            text += &if ratios.is_empty() { " |".into() } else { format!(" {} |", range(&ratios)) };
        }
        text += "\n";
    }
    Ok(text)
}

fn halves<T: Element>(choice: Choice, narrow: fn(f64) -> T) -> Result<Vec<f64>> {
    let ratio = |len: usize| {
        let wide = Track::rows(len, |x| x as f32);
        let half = Track::noise(wide.input.len(), narrow);
        let plan = choice.plan(len).norm(Norm::Ortho).build()?;
        let half_plan = choice.plan(len).norm(Norm::Ortho).build()?;
        wide.ratio(
            half.enter(|rows| half_plan.forward(rows)),
            wide.enter(|rows| plan.forward(rows)),
        )
    };
    [1 << 7, 1 << 12].into_iter().chain(LENGTHS).map(ratio).collect()
}

fn columns(choice: Choice, counts: &[usize]) -> Result<Vec<f64>> {
    let ratio = |(len, count): (usize, usize)| {
        let (track, plan) = (Track::rows(len * count, |x| x as f32), choice.plan(len).build()?);
        let shape = [track.input.len() / len / count, len, count];
        track.ratio(
            track.enter(|data| plan.forward_axis(data, &shape, 1)),
            track.enter(|rows| plan.forward(rows)),
        )
    };
    counts.iter().flat_map(|&count| LENGTHS.map(|len| (len, count))).map(ratio).collect()
}

fn blocks(Choice(ordering, level): Choice) -> Result<Vec<f64>> {
    if level != levels()?[0] {
        return Ok(Vec::new());
    }
    let ratio = |(len, side): (usize, usize)| {
        let (track, plan) = (Track::noise(len, |x| x as f32), Plan::new(side * side, ordering)?);
        let shape = [len / side / side, side, side];
        let both = |data: &mut [f32]| wht::forward_axes(data, &shape, [2, 1], ordering, Norm::None);
        track.ratio(track.enter(both), track.enter(|rows| plan.forward(rows)))
    };
    [4, 8, 16].into_iter().flat_map(|side| [(1 << 12, side), (1 << 18, side)]).map(ratio).collect()
}

fn views(choice: Choice, axis: usize) -> Result<Vec<f64>> {
    let ratio = |rows: usize| {
        let (track, plan) =
            (Track::noise(rows * 320, |x| x as f32), choice.plan([rows, 256][axis]).build()?);
        let cropped = |data: &mut [f32]| {
            let whole = ArrayViewMut2::from_shape((rows, 320), data).expect("the shape fits");
            plan.forward_view(whole.slice_move(s![.., ..256]), Axis(axis))
        };
        track.ratio(track.enter(cropped), track.enter(|data| plan.forward(&mut data[..rows * 256])))
    };
    [64, 256, 1024, 4096].into_iter().map(ratio).collect()
}

fn modular(Choice(ordering, level): Choice) -> Result<Vec<f64>> {
    if level != levels()?[0] {
        return Ok(Vec::new());
    }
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
