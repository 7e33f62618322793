//! Data beyond the caches: whole matrices against `memcpy`, and one long row on two threads.

use anyhow::Result;
use half::bf16;
use wht::Ordering::{Hadamard, Sequency};
use wht::{Error, Float, KacRotation, KroneckerPlan, Norm, Plan, Rotation};
use wht_benches::race::Track;

use crate::report::Table;
use crate::setting::Setting;

const BYTES: usize = 256 << 20;

#[derive(Clone, Copy)]
enum Map {
    Plan,
    Kronecker,
    Rotation,
    Kac,
}

pub fn matrices(setting: &mut Setting) -> Result<String> {
    setting.python.unpin()?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build()?;
    let [singles, halves] = pool.install(|| [ratios(|x| x as f32), ratios(bf16::from_f64)]);
    let mut table = Table::new("Map | Width | f32 | f32, two threads | bf16 | bf16, two threads");
    for (((name, _, width), single), half) in CASES.iter().zip(singles?).zip(halves?) {
        table.row(format!("`{name}` | {width}"), [single, half].as_flattened());
    }
    Ok(table.0)
}

const CASES: [(&str, Map, usize); 8] = [
    ("Plan", Map::Plan, 128),
    ("Plan", Map::Plan, 1024),
    ("Plan", Map::Plan, 16384),
    ("KroneckerPlan", Map::Kronecker, 768),
    ("KroneckerPlan", Map::Kronecker, 14336),
    ("KroneckerPlan", Map::Kronecker, 11008),
    ("Rotation", Map::Rotation, 1024),
    ("KacRotation", Map::Kac, 1024),
];

/// For each case, the time of `memcpy` on one thread, divided by ours on one and on two.
fn ratios<T: Float>(number: fn(f64) -> T) -> Result<Vec<[f64; 2]>> {
    let track = Track::noise(BYTES / size_of::<T>(), number);
    let race = |&(_, map, width): &(&str, Map, usize)| {
        let used = track.input.len() / width * width;
        let (one, two) = (forward(map, width, false)?, forward(map, width, true)?);
        let [copy, one, two] = track.race([
            track.enter(|data| {
                data.copy_from_slice(&track.input);
                Ok(())
            }),
            track.enter(|data| one(&mut data[..used])),
            track.enter(|data| two(&mut data[..used])),
        ])?;
        Ok([copy / one, copy / two])
    };
    CASES.iter().map(race).collect()
}

type Forward<T> = Box<dyn Fn(&mut [T]) -> Result<(), Error>>;

fn forward<T: Float>(map: Map, width: usize, parallel: bool) -> Result<Forward<T>> {
    macro_rules! boxed {
        ($new:expr) => {{
            let map = $new;
            Box::new(move |rows| map.forward(rows))
        }};
    }
    Ok(match map {
        Map::Plan => boxed!(Plan::builder(width).norm(Norm::Ortho).parallel(parallel).build()?),
        Map::Kronecker => boxed!(KroneckerPlan::new(width, Norm::Ortho)?.parallel(parallel)),
        Map::Rotation => boxed!(Rotation::new(width, 1)?.parallel(parallel)),
        Map::Kac => boxed!(KacRotation::new(width, 1)?.parallel(parallel)),
    })
}

pub fn threads(setting: &mut Setting) -> Result<String> {
    setting.python.unpin()?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build()?;
    let mut table =
        Table::new("Two threads, times as fast as one | Hadamard order | Sequency order");
    for bits in [22, 26] {
        let speed_up = |ordering| {
            let builder = Plan::builder(1 << bits).ordering(ordering);
            let (one, two) = (builder.clone().build()?, builder.parallel(true).build()?);
            let track = Track::noise(1 << bits, |x| x as f32);
            anyhow::ensure!(
                track.output(|row| one.forward(row))? == track.output(|row| two.forward(row))?
            );
            track.ratio(track.enter(|row| one.forward(row)), track.enter(|row| two.forward(row)))
        };
        let [hadamard, sequency] = pool.install(|| [Hadamard, Sequency].map(speed_up));
        table.row(format!("One row of 2^{bits}"), &[hadamard?, sequency?]);
    }
    Ok(table.0)
}
