//! Searches for *cliffs*: sizes at which a call takes more than twice as long for an element as at
//! the sizes beside it, or as the same map takes on a batch of `f32` rows.
//!
//! `cargo xtask bench --cliffs` runs it.

use std::hint::black_box;
use std::time::{Duration, Instant};

use half::{bf16, f16};
use ndarray::{ArrayViewMut2, Axis, s};
use num_complex::Complex;
use wht::{
    BlockRotation, Element, Error, Float, KacRotation, KroneckerPlan, Norm, Ordering, Plan,
    Rotation, Transform,
};
use wht_benches::Placed;

/// The elements of a call, unless its rows are too long for that.
const ELEMENTS: usize = 1 << 16;
const TIME_FOR_EACH: Duration = Duration::from_millis(4);

type AnyMap<T> = Box<dyn Transform<T>>;
/// A map, of the length that it has at this step of the ladder.
type NewMap<T> = fn(usize) -> Result<AnyMap<T>, Error>;
/// A call on data, with an input of the same type and one of bytes.
type Form<T> = fn(&AnyMap<T>, &mut [T], (&[T], &[u8])) -> Result<(), Error>;

fn ladder() -> impl Iterator<Item = usize> {
    (4..=17).map(|bits| 1 << bits)
}

fn plans<T: Element>() -> Vec<(&'static str, NewMap<T>)> {
    vec![
        ("Plan", |len| Ok(Box::new(Plan::new(len, Ordering::Hadamard)?))),
        ("Plan, sequency", |len| Ok(Box::new(Plan::new(len, Ordering::Sequency)?))),
    ]
}

fn maps<T: Float>() -> Vec<(&'static str, NewMap<T>)> {
    let others: [(_, NewMap<T>); 6] = [
        ("Rotation", |len| Ok(Box::new(Rotation::new(len, 1)?))),
        ("Rotation of 3/4", |len| Ok(Box::new(Rotation::new(len / 4 * 3, 1)?))),
        ("KacRotation of 3/4", |len| Ok(Box::new(KacRotation::new(len / 4 * 3, 1)?))),
        ("BlockRotation by 16", |len| Ok(Box::new(BlockRotation::new(len, 16, 1)?))),
        ("KroneckerPlan of 3/4", |len| Ok(Box::new(KroneckerPlan::new(len / 4 * 3, Norm::Ortho)?))),
        ("KroneckerPlan of 7/4", |len| Ok(Box::new(KroneckerPlan::new(len / 4 * 7, Norm::Ortho)?))),
    ];
    plans().into_iter().chain(others).collect()
}

fn forms<T: Element>() -> [(&'static str, Form<T>); 9] {
    fn matrix<T>(data: &mut [T], shape: [usize; 2]) -> ArrayViewMut2<'_, T> {
        ArrayViewMut2::from_shape(shape, data).expect("the data has that shape")
    }
    [
        ("rows", |map, data, _| map.forward(data)),
        ("one row a call", |map, data, _| {
            data.chunks_mut(map.row_len()).try_for_each(|row| map.forward(row))
        }),
        ("into", |map, data, (same, _)| map.forward_into(same, data)),
        ("from u8", |map, data, (_, bytes)| map.forward_from(bytes, data)),
        ("first axis", |map, data, _| {
            map.forward_axis(data, &[map.row_len(), data.len() / map.row_len()], 0)
        }),
        ("2 columns", |map, data, _| {
            map.forward_axis(data, &[data.len() / map.row_len() / 2, map.row_len(), 2], 1)
        }),
        ("cropped columns", |map, data, _| {
            let whole = matrix(data, [map.row_len(), data.len() / map.row_len()]);
            map.forward_view(whole.slice_move(s![.., 1..]), Axis(0))
        }),
        ("reversed rows", |map, data, _| {
            let whole = matrix(data, [data.len() / map.row_len(), map.row_len()]);
            map.forward_view(whole.slice_move(s![.., ..;-1]), Axis(1))
        }),
        ("inverse", |map, data, _| map.inverse(data)),
    ]
}

/// The best seconds for a byte of the type that is computed in. Zeros stay finite and exact.
fn time<T: Element>(map: &AnyMap<T>, form: Form<T>) -> Result<f64, Error> {
    let len = map.row_len() * (ELEMENTS / map.row_len()).max(32).next_multiple_of(2);
    let [mut data, same] = [(); 2].map(|()| Placed::new(&vec![T::default(); len], 0));
    let (bytes, start) = (Placed::new(&vec![0; len], 0), Instant::now());
    let (mut best, mut runs) = (f64::INFINITY, 0);
    while runs < 3 || start.elapsed() < TIME_FOR_EACH {
        let start = Instant::now();
        form(map, black_box(&mut data), (&same, &bytes))?;
        (best, runs) = (best.min(start.elapsed().as_secs_f64()), runs + 1);
    }
    Ok(best / (len * size_of::<T>().max(size_of::<f32>())) as f64)
}

fn search<T: Element>(own_maps: Vec<(&str, NewMap<T>)>) -> Result<(), Error> {
    let element = std::any::type_name::<T>().rsplit("::").next().unwrap_or_default();
    for ((name, new), (_, new_of_f32)) in own_maps.into_iter().zip(maps::<f32>()) {
        for (form_name, form) in forms::<T>() {
            let measure = |step| {
                let (map, rows) = (new(step)?, forms()[0].1);
                Ok((map.row_len(), time(&map, form)?, time(&new_of_f32(step)?, rows)?))
            };
            let times = ladder().map(measure).collect::<Result<Vec<_>, Error>>()?;
            let mut cliffs = String::new();
            for (at, &(len, own, of_f32)) in times.iter().enumerate() {
                let beside = [at.wrapping_sub(1), at + 1].map(|at| Some(times.get(at)?.1));
                let neighbour = beside.into_iter().flatten().fold(0.0, f64::max);
                for (ratio, mark) in [(own / of_f32, ""), (own / neighbour, " of its neighbours")] {
                    cliffs += &if ratio > 2.0 {
                        format!(" {len}: {ratio:.1}{mark};")
                    } else {
                        String::new()
                    };
                }
            }
            if !cliffs.is_empty() {
                println!("{name}, {element}, {form_name}:{cliffs}");
            }
        }
    }
    Ok(())
}

fn main() -> Result<(), Error> {
    println!(
        "Each length, with its time as a multiple of that of f32 rows. Wider types count by bytes."
    );
    search(maps::<f32>())?;
    search(maps::<f64>())?;
    search(maps::<f16>())?;
    search(maps::<bf16>())?;
    search(plans::<i16>())?;
    search(plans::<i32>())?;
    search(plans::<i64>())?;
    search(plans::<Complex<f32>>())
}
