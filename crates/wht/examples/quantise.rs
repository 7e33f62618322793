//! The error of 4-bit quantisation on vectors with outliers, with and without a rotation.

use wht::{Error, Rotation};

const DIM: usize = 1000;
const ROWS: usize = 200;

/// Rounds a row to 16 levels between its least and its greatest value.
fn quantise(row: &mut [f32]) {
    let (low, high) =
        row.iter().fold((f32::MAX, f32::MIN), |(low, high), &x| (low.min(x), high.max(x)));
    let step = (high - low) / 15.0;
    row.iter_mut().for_each(|x| *x = low + ((*x - low) / step).round() * step);
}

fn relative_error(found: &[f32], exact: &[f32]) -> f32 {
    let error: f32 = found.iter().zip(exact).map(|(a, b)| (a - b).powi(2)).sum();
    (error / exact.iter().map(|x| x * x).sum::<f32>()).sqrt()
}

fn main() -> Result<(), Error> {
    // As in a model's activations, a few coordinates are far larger than the rest.
    let value =
        |at: usize| ((at as f64).powi(2).sin() * if at % 250 == 17 { 20.0 } else { 1.0 }) as f32;
    let vectors: Vec<f32> = (0..ROWS * DIM).map(value).collect();

    let mut plain = vectors.clone();
    plain.chunks_mut(DIM).for_each(quantise);

    let rotation = Rotation::<f32>::new(DIM, 42)?;
    let mut rotated = vectors.clone();
    rotation.forward(&mut rotated)?;
    rotated.chunks_mut(DIM).for_each(quantise);
    rotation.inverse(&mut rotated)?;

    println!("Relative error of 4-bit quantisation, {ROWS} vectors of {DIM} with outliers");
    println!("  as they are: {:.1}%", 100.0 * relative_error(&plain, &vectors));
    println!("  rotated:     {:.1}%", 100.0 * relative_error(&rotated, &vectors));
    Ok(())
}
