//! Other element types, layouts, calls and threads.

use anyhow::{Result, ensure};
use half::f16;
use num_complex::Complex;
use wht::Ordering::{Hadamard, Sequency};
use wht::{Norm, Plan};

use crate::python::Python;
use crate::race::Track;
use crate::report::{at_least, at_most, table, time};

pub fn integers(python: &mut Python) -> Result<String> {
    let mut text = table("N | i32 | pyfwht ÷ i32 | i32 ÷ i16");
    for bits in (6..=20).step_by(2) {
        let len = 1 << bits;
        let (row, wide) =
            (Track::noise(len, |x| (x * 9.0) as i32), Track::rows(len, |x| (x * 9.0) as i32));
        let narrow = Track::noise(wide.input.len(), |x| (x * 9.0) as i16);
        let (plan, narrow_plan) = (Plan::new(len, Hadamard)?, Plan::new(len, Hadamard)?);
        let [theirs, batch, narrow_batch] = row.race([
            python.enter(
                "pyfwht",
                "int32",
                &row.input,
                len,
                &row.output(|row| plan.forward(row))?,
            )?,
            wide.enter(|rows| plan.forward(rows)),
            narrow.enter(|rows| narrow_plan.forward(rows)),
        ])?;
        let ours = batch / (wide.input.len() / len) as f64;
        let (peer, widths) = (at_least(theirs / ours, 5.0), at_least(batch / narrow_batch, 1.0));
        text += &format!("| 2^{bits} | {} | {peer} | {widths} |\n", time(ours));
    }
    Ok(text)
}

pub fn without_a_plan(_: &mut Python) -> Result<String> {
    let mut text = table("f32, sequency | `plan.forward` | `wht::forward` | extra ns");
    for len in [64, 256, 1024] {
        let (track, plan) = (Track::rows(len, |x| x as f32), Plan::new(len, Sequency)?);
        let times = track.race([
            track.enter(|rows| rows.chunks_mut(len).try_for_each(|row| plan.forward(row))),
            track
                .enter(|rows| rows.chunks_mut(len).try_for_each(|row| wht::forward(row, Sequency))),
        ])?;
        let [planned, direct] = times.map(|all| all / (track.input.len() / len) as f64);
        text += &format!(
            "| {len} | {} | {} | {} |\n",
            time(planned),
            time(direct),
            at_most(direct - planned, 15.0)
        );
    }
    Ok(text)
}

pub fn threads(python: &mut Python) -> Result<String> {
    python.unpin()?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build()?;
    let mut text = table("f32, two threads | speed-up, Hadamard | speed-up, sequency");
    for (bits, rows, goal) in
        [(10, 4, 0.95), (10, 4096, 1.7), (16, 64, 1.7), (22, 1, 1.5), (24, 1, 1.5), (26, 1, 1.5)]
    {
        text += &format!("| {rows} × 2^{bits} |");
        for ordering in [Hadamard, Sequency] {
            let builder = Plan::builder(1 << bits).ordering(ordering);
            let (serial, parallel) = (builder.clone().build()?, builder.parallel(true).build()?);
            let [one, two] = pool.install(|| {
                let track = Track::noise(rows << bits, |x| x as f32);
                ensure!(
                    track.output(|rows| serial.forward(rows))?
                        == track.output(|rows| parallel.forward(rows))?
                );
                track.race([
                    track.enter(|rows| serial.forward(rows)),
                    track.enter(|rows| parallel.forward(rows)),
                ])
            })?;
            text += &format!(" {} |", at_least(one / two, goal));
        }
        text += "\n";
    }
    Ok(text)
}

pub fn layouts(python: &mut Python) -> Result<String> {
    let mut text = table("Case | Ratio | Ours | Value");
    let mut line = |case: &str, ratio: &str, ours, value: String| {
        text += &format!("| {case} | {ratio} | {} | {value} |\n", time(ours))
    };

    let (matrix, plan, ordered) = (
        Track::noise(1024 * 256, |x| x as f32),
        Plan::new(1024, Hadamard)?,
        Plan::new(1024, Sequency)?,
    );
    let down = |data: &mut [f32]| plan.forward_axis(data, &[1024, 256], 0);
    let [theirs, columns, rows, ordered_columns, ordered_rows] = matrix.race([
        python.enter("fht-columns", "float32", &matrix.input, 256, &matrix.output(down)?)?,
        matrix.enter(down),
        matrix.enter(|data| plan.forward(data)),
        matrix.enter(|data| ordered.forward_axis(data, &[1024, 256], 0)),
        matrix.enter(|data| ordered.forward(data)),
    ])?;
    line(
        "Columns of 1024×256 f32",
        "`fht(x, axis=0)` ÷ ours",
        columns,
        at_least(theirs / columns, 6.0),
    );
    line("The same", "ours ÷ 256 rows of 1024", columns, at_most(columns / rows, 1.5));
    line(
        "The same in sequency order",
        "ours ÷ 256 rows of 1024",
        ordered_columns,
        at_most(ordered_columns / ordered_rows, 1.5),
    );

    let [theirs, ours] = complex(python, "complex64", |x| Complex::new(x as f32, (x * x) as f32))?;
    line("`Complex<f32>`, 2^10", "fht-cpu ÷ ours", ours, at_least(theirs / ours, 3.0));
    let [theirs, ours] = complex(python, "complex128", |x| Complex::new(x, x * x))?;
    line("`Complex<f64>`, 2^10", "fht-cpu ÷ ours", ours, at_least(theirs / ours, 3.0));

    let (singles, halves) = (Track::noise(4096, |x| x as f32), Track::noise(4096, f16::from_f64));
    let (half_plan, source) = (
        Plan::builder(1024).norm(Norm::Ortho).build()?,
        wht_benches::Placed::new(&singles.input, 0),
    );
    let times = singles.race([
        singles.enter(|data| plan.forward(data)),
        singles.enter(|data| plan.forward_into(&source, data)),
        halves.enter(|data| half_plan.forward(data)),
    ])?;
    let [in_place, into, half] = times.map(|batch| batch / 4.0);
    line("`forward_into`, f32, 2^10", "ours ÷ in place", into, format!("{:.2}", into / in_place));
    line("f16, 2^10", "ours ÷ f32", half, format!("{:.2}", half / in_place));
    Ok(text)
}

/// The time of one row, for the peer and for us.
fn complex<T: wht::Element + bytemuck::Pod>(
    python: &mut Python,
    dtype: &str,
    number: fn(f64) -> T,
) -> Result<[f64; 2]> {
    let (track, plan) = (Track::rows(1024, number), Plan::new(1024, Hadamard)?);
    let answer = track.output(|rows| plan.forward(rows))?;
    let times = track.race([
        python.enter("fht-rows", dtype, &track.input, 1024, &answer)?,
        track.enter(|rows| plan.forward(rows)),
    ])?;
    Ok(times.map(|batch| batch / (answer.len() / 1024) as f64))
}
