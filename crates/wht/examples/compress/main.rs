//! Keeps the largest 10% of a picture's Walsh coefficients, in 8×8 blocks and as a whole.
//!
//! `cargo run --release --example compress [PICTURE.png]`

mod picture;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use picture::{Picture, Plane};
use wht::{Norm, Ordering, Plan, wht};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const PHOTOGRAPH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/data/camera.png");

fn main() -> ExitCode {
    let arguments: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let outcome = match &arguments[..] {
        [] => run(Path::new(PHOTOGRAPH)),
        [path] => run(path),
        _ => Err("give one PNG file, or none for the sample photograph".into()),
    };
    outcome.map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run(path: &Path) -> Result<()> {
    let picture = Picture::read(path)
        .map_err(|error| format!("cannot read {} as a PNG: {error}", path.display()))?;
    let [height, width] = picture.shape;
    let kept = (width * height / 10).max(1);
    let name = path.file_name().unwrap_or_default().display();
    println!("{name}: {width}×{height}, keeping {kept} coefficients of each colour");

    let report = |label: &str, file: &str, (planes, time): (Vec<Plane>, Duration)| -> Result<()> {
        // The executable is in target/PROFILE/examples.
        let output =
            std::env::current_exe()?.ancestors().nth(3).unwrap_or(Path::new(".")).join(file);
        picture
            .write(&planes, &output)
            .map_err(|error| format!("cannot write {}: {error}", output.display()))?;
        println!("{label}: PSNR {:.2} dB, transformed in {time:.2?}", picture.psnr(&planes));
        println!("  wrote {}", output.display());
        Ok(())
    };

    let shape = picture.shape.map(|side| side.next_multiple_of(8));
    let blocks = reduce(&picture, shape, kept, in_blocks)?;
    report("8×8 blocks by wht!([8, 8], sequency)", "compress-blocks.png", blocks)?;

    let shape = picture.shape.map(usize::next_power_of_two);
    let (down, across) = (sequency_plan(shape[0])?, sequency_plan(shape[1])?);
    let whole = reduce(&picture, shape, kept, |plane| as_a_whole(plane, &down, &across))?;
    report("the whole picture by a Plan", "compress-whole.png", whole)?;
    println!("  plan: {across}");
    Ok(())
}

/// The picture from its largest coefficients, and the time that it took to find them. An
/// orthonormal transform in sequency order is its own inverse, so `transform` runs twice.
fn reduce(
    picture: &Picture,
    padded: [usize; 2],
    kept: usize,
    transform: impl Fn(&mut Plane) -> Result<()>,
) -> Result<(Vec<Plane>, Duration)> {
    let (mut planes, mut time) = (picture.planes(padded), Duration::ZERO);
    for plane in &mut planes {
        let start = Instant::now();
        transform(plane)?;
        time += start.elapsed();
        keep_largest(&mut plane.values, kept);
        transform(plane)?;
    }
    Ok((planes, time))
}

fn sequency_plan(len: usize) -> Result<Plan<f32>> {
    Ok(Plan::builder(len).ordering(Ordering::Sequency).norm(Norm::Ortho).build()?)
}

fn as_a_whole(plane: &mut Plane, down: &Plan<f32>, across: &Plan<f32>) -> Result<()> {
    across.forward(&mut plane.values)?;
    Ok(down.forward_axis(&mut plane.values, &plane.shape, 0)?)
}

fn in_blocks(plane: &mut Plane) -> Result<()> {
    let width = plane.shape[1] / 8;
    for band in plane.values.as_chunks_mut::<8>().0.chunks_mut(8 * width) {
        for x in 0..width {
            let block = std::array::from_fn(|y| band[y * width + x]);
            let spectrum = wht!([8, 8], sequency, norm = ortho)(block);
            spectrum.into_iter().enumerate().for_each(|(y, row)| band[y * width + x] = row);
        }
    }
    Ok(())
}

fn keep_largest(coefficients: &mut [f32], kept: usize) {
    let mut places: Vec<usize> = (0..coefficients.len()).collect();
    let by_size = |&a: &usize, &b: &usize| coefficients[b].abs().total_cmp(&coefficients[a].abs());
    let (_, _, smaller) = places.select_nth_unstable_by(kept - 1, by_size);
    smaller.iter().for_each(|&place| coefficients[place] = 0.0);
}

#[test]
fn the_photograph_gives_the_known_ratios() -> Result<()> {
    let picture = Picture::read(Path::new(PHOTOGRAPH))?;
    let ratio = |transform: &dyn Fn(&mut Plane) -> Result<()>| -> Result<String> {
        let (planes, _) = reduce(&picture, picture.shape, 26_214, transform)?;
        Ok(format!("{:.2}", picture.psnr(&planes)))
    };
    let plan = sequency_plan(512)?;
    assert_eq!(ratio(&in_blocks)?, "33.23");
    assert_eq!(ratio(&|plane| as_a_whole(plane, &plan, &plan))?, "28.55");
    Ok(())
}
