//! Removes noise from a signal by keeping its large Walsh coefficients, and plots the result.
//!
//! `cargo run --example denoise` writes `denoise.svg` to the temporary folder, or to a given path.

use std::fmt::Write;

use wht::{Norm, Ordering, Plan};

const LEN: usize = 512;

/// A signal that holds each level for a while, as a digital one does.
fn clean() -> Vec<f64> {
    [0.0, 1.0, 1.0, -0.5, -0.5, -0.5, 0.5, 0.0].into_iter().flat_map(|x| [x; LEN / 8]).collect()
}

/// Adds uniform noise whose deviation is 0.29.
fn with_noise(signal: &[f64]) -> Vec<f64> {
    let mut state = 1_u32;
    let mut noise = || {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        f64::from(state) / f64::from(u32::MAX) - 0.5
    };
    signal.iter().map(|x| x + noise()).collect()
}

fn denoised(noisy: &[f64]) -> Result<Vec<f64>, wht::Error> {
    let plan = Plan::builder(LEN).ordering(Ordering::Sequency).norm(Norm::Ortho).build()?;
    let mut data = noisy.to_vec();
    plan.forward(&mut data)?;
    // The noise in a coefficient has the deviation of that in a sample, and seldom passes 4 of them.
    data.iter_mut().filter(|x: &&mut f64| x.abs() < 4.0 * 0.29).for_each(|x| *x = 0.0);
    plan.inverse(&mut data)?;
    Ok(data)
}

fn error(signal: &[f64]) -> f64 {
    (signal.iter().zip(clean()).map(|(x, y)| (x - y).powi(2)).sum::<f64>() / LEN as f64).sqrt()
}

fn plot(curves: [(&[f64], &str, &str); 2]) -> Result<String, std::fmt::Error> {
    let mut svg = String::from(
        "<svg xmlns='http://www.w3.org/2000/svg' width='680' height='230' font-family='sans-serif'>\n\
         <rect width='680' height='230' fill='white'/>\n",
    );
    for (place, (signal, name, colour)) in curves.into_iter().enumerate() {
        write!(
            svg,
            "<polyline fill='none' stroke='{colour}' stroke-width='{}' points='",
            1 + place
        )?;
        for (at, x) in signal.iter().enumerate() {
            write!(svg, "{},{:.0} ", 10 + at, 135.0 - 80.0 * x)?;
        }
        writeln!(svg, "'/>\n<text x='540' y='{}' fill='{colour}'>{name}</text>", 40 + 24 * place)?;
    }
    Ok(svg + "</svg>\n")
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let noisy = with_noise(&clean());
    let result = denoised(&noisy)?;
    let default = std::env::temp_dir().join("denoise.svg");
    let path = std::env::args_os().nth(1).map_or(default, Into::into);
    std::fs::write(
        &path,
        plot([(&noisy, "with noise", "#8c959f"), (&result, "denoised", "#0072b2")])?,
    )?;
    println!(
        "The error falls from {:.2} to {:.2}: see {}",
        error(&noisy),
        error(&result),
        path.display()
    );
    Ok(())
}

#[test]
fn most_of_the_noise_is_gone() {
    let noisy = with_noise(&clean());
    assert!(error(&denoised(&noisy).unwrap()) < error(&noisy) / 5.0);
}
