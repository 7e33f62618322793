//! `wht!` on a grid against two loops over the one for a line. It prints their times divided by its.
//!
//! It is a program of its own so that it can be built with other compiler flags.

use anyhow::{Result, ensure};
use wht::wht;
use wht_benches::race::Track;

fn by_loops<T: Copy, const N: usize>(
    line: impl Fn([T; N]) -> [T; N],
    mut grid: [[T; N]; N],
) -> [[T; N]; N] {
    grid.iter_mut().for_each(|row| *row = line(*row));
    for column in 0..N {
        let spectrum = line(std::array::from_fn(|row| grid[row][column]));
        grid.iter_mut().zip(spectrum).for_each(|(row, value)| row[column] = value);
    }
    grid
}

fn each_grid<T: Copy, const N: usize>(
    transform: impl Fn([[T; N]; N]) -> [[T; N]; N],
) -> impl Fn(&mut [T]) -> Result<(), wht::Error> {
    move |data| {
        let grids = data.as_chunks_mut::<N>().0.as_chunks_mut().0;
        grids.iter_mut().for_each(|grid| *grid = transform(*grid));
        Ok(())
    }
}

macro_rules! cell {
    ($side:literal: $($type:ty)*) => {{
        $({
            let track = Track::rows($side * $side, |x| (x * 99.0) as $type);
            let ours = each_grid(wht!([$side, $side], hadamard));
            let theirs = each_grid(|grid| by_loops(wht!($side, hadamard), grid));
            ensure!(track.output(&ours)? == track.output(&theirs)?);
            let [ours, theirs] = track.race([track.enter(ours), track.enter(theirs)])?;
            println!("{0}×{0} of `{1}`:{2}", $side, stringify!($type), theirs / ours);
        })*
    }};
}

fn main() -> Result<()> {
    cell!(8: i16 i32 f32);
    cell!(16: i16 i32 f32);
    Ok(())
}
