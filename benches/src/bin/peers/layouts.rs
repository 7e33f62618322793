//! Other element types, calls without a plan, threads, and wide columns.

use anyhow::{Result, ensure};
use num_complex::Complex;
use wht::Ordering::{Hadamard, Sequency};
use wht::Plan;
use wht_benches::race::Track;

use crate::python::Python;
use crate::report::{list, range};
use crate::setting::Setting;

pub fn integers(Setting { python, .. }: &mut Setting) -> Result<String> {
    let (mut peer, mut widths) = (Vec::new(), Vec::new());
    for len in [1 << 6, 1 << 10, 1 << 14, 1 << 20] {
        let (row, wide) =
            (Track::noise(len, |x| (x * 9.0) as i32), Track::rows(len, |x| (x * 9.0) as i32));
        let narrow = Track::noise(wide.input.len(), |x| (x * 9.0) as i16);
        let (plan, narrow_plan) = (Plan::new(len, Hadamard)?, Plan::new(len, Hadamard)?);
        let answer = row.output(|row| plan.forward(row))?;
        let [theirs, batch, narrow_batch] = row.race([
            python.enter("pyfwht", "int32", &row.input, len, &answer)?,
            wide.enter(|rows| plan.forward(rows)),
            narrow.enter(|rows| narrow_plan.forward(rows)),
        ])?;
        peer.push(theirs / batch * (wide.input.len() / len) as f64);
        widths.push(batch / narrow_batch);
    }
    Ok(format!(
        "- **Integers**, N = 2^6 to 2^20: i32 is {} times as fast as pyfwht, and i16 {} times as fast as i32.\n",
        range(&peer),
        range(&widths)
    ))
}

pub fn without_a_plan(_: &mut Setting) -> Result<String> {
    let mut extra = Vec::new();
    for len in [64, 256, 1024, 4096] {
        let (track, plan) = (Track::rows(len, |x| x as f32), Plan::new(len, Sequency)?);
        let [planned, direct] = track.race([
            track.enter(|rows| rows.chunks_mut(len).try_for_each(|row| plan.forward(row))),
            track
                .enter(|rows| rows.chunks_mut(len).try_for_each(|row| wht::forward(row, Sequency))),
        ])?;
        extra.push((direct - planned) / (track.input.len() / len) as f64);
    }
    Ok(format!(
        "- **Without a plan**, `wht::forward` takes {} ns more on a row of 64, 256, 1024 and 4096.\n",
        list(&extra)
    ))
}

pub fn threads(setting: &mut Setting) -> Result<String> {
    setting.python.unpin()?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build()?;
    let speed_ups = |shapes: [(usize, usize); 2]| -> Result<String> {
        let speed_up = |((rows, len), ordering)| {
            let builder = Plan::builder(len).ordering(ordering);
            let (serial, parallel) = (builder.clone().build()?, builder.parallel(true).build()?);
            pool.install(|| {
                let track = Track::noise(rows * len, |x| x as f32);
                let (one, two) =
                    (|rows: &mut _| serial.forward(rows), |rows: &mut _| parallel.forward(rows));
                ensure!(track.output(one)? == track.output(two)?);
                track.ratio(track.enter(one), track.enter(two))
            })
        };
        let cases = shapes.into_iter().flat_map(|shape| [(shape, Hadamard), (shape, Sequency)]);
        Ok(range(&cases.map(speed_up).collect::<Result<Vec<_>>>()?))
    };
    Ok(format!(
        "- **Two threads** are {} times as fast as one on a batch of 16 MiB, and {} on one row of 2^22 or 2^26.\n",
        speed_ups([(4096, 1 << 10), (64, 1 << 16)])?,
        speed_ups([(1, 1 << 22), (1, 1 << 26)])?
    ))
}

pub fn layouts(Setting { python, .. }: &mut Setting) -> Result<String> {
    let (matrix, plan) = (Track::noise(1024 * 256, |x| x as f32), Plan::new(1024, Hadamard)?);
    let down = |data: &mut [f32]| plan.forward_axis(data, &[1024, 256], 0);
    let [theirs, columns, rows] = matrix.race([
        python.enter("fht-columns", "float32", &matrix.input, 256, &matrix.output(down)?)?,
        matrix.enter(down),
        matrix.enter(|data| plan.forward(data)),
    ])?;
    let complex = [
        complex(python, "complex64", |x| Complex::new(x as f32, (x * x) as f32))?,
        complex(python, "complex128", |x| Complex::new(x, x * x))?,
    ];
    let track = Track::rows(1024, |x| x as f32);
    let source = wht_benches::Placed::new(&track.input, 0);
    let into = track.ratio(
        track.enter(|data| plan.forward_into(&source, data)),
        track.enter(|data| plan.forward(data)),
    )?;
    Ok(format!(
        "- **At N = 1024**, 256 columns take {:.2} times as long as rows and are {:.0} times as fast as `fht_cpu`'s; complex f32 and f64 are {} times as fast as its; `forward_into` takes {into:.2} times as long as `forward`.\n",
        columns / rows,
        theirs / columns,
        list(&complex).replace(", ", " and "),
    ))
}

fn complex<T: wht::Element + bytemuck::Pod>(
    python: &mut Python,
    dtype: &str,
    number: fn(f64) -> T,
) -> Result<f64> {
    let (track, plan) = (Track::rows(1024, number), Plan::new(1024, Hadamard)?);
    let answer = track.output(|rows| plan.forward(rows))?;
    track.ratio(
        python.enter("fht-rows", dtype, &track.input, 1024, &answer)?,
        track.enter(|rows| plan.forward(rows)),
    )
}
