//! Other element types and wide columns, against the peers that have them.

use anyhow::Result;
use num_complex::Complex;
use wht::Ordering::Hadamard;
use wht::Plan;
use wht_benches::race::Track;

use crate::python::Python;
use crate::report::Table;
use crate::setting::Setting;

pub fn against_peers(Setting { python, .. }: &mut Setting) -> Result<String> {
    let mut table = Table::new("Length 1024 | Peer | Times as fast");
    table.row("One row of `i32` | pyfwht", &[integers(python)?]);
    let single = complex(python, "complex64", |x| Complex::new(x as f32, (x * x) as f32))?;
    table.row("Rows of `Complex<f32>` | `fht_cpu`", &[single]);
    let double = complex(python, "complex128", |x| Complex::new(x, x * x))?;
    table.row("Rows of `Complex<f64>` | `fht_cpu`", &[double]);
    table.row("256 columns of `f32` | `fht_cpu`", &[columns(python)?]);
    Ok(table.0)
}

fn integers(python: &mut Python) -> Result<f64> {
    let (row, plan) = (Track::noise(1024, |x| (x * 9.0) as i32), Plan::new(1024, Hadamard)?);
    let answer = row.output(|row| plan.forward(row))?;
    row.ratio(
        python.enter("pyfwht", "int32", &row.input, 1024, &answer)?,
        row.enter(|row| plan.forward(row)),
    )
}

fn columns(python: &mut Python) -> Result<f64> {
    let (matrix, plan) = (Track::noise(1024 * 256, |x| x as f32), Plan::new(1024, Hadamard)?);
    let down = |data: &mut [f32]| plan.forward_axis(data, &[1024, 256], 0);
    let theirs =
        python.enter("fht-columns", "float32", &matrix.input, 256, &matrix.output(down)?)?;
    matrix.ratio(theirs, matrix.enter(down))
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
