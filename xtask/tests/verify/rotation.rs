//! `Rotation` against its specification in `docs/rotation.md`, and its two guarantees.

use wht::{Float, Norm, Ordering, Rotation};
use xtask::definition::{Definition, scale};

use crate::support::*;

fn as_specified<T: Number>(row: &mut [T], seed: u64, inverse: bool) {
    let mut state = seed;
    let mut next_word = || {
        state = state.wrapping_add(0x9E3779B97F4A7C15);
        let z = (state ^ (state >> 30)).wrapping_mul(0xBF58476D1CE4E5B9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94D049BB133111EB);
        z ^ (z >> 31)
    };
    let (dim, block) = (row.len(), 1_usize << row.len().ilog2());
    let starts = if dim == block {
        vec![Some(0); 3]
    } else {
        vec![Some(0), Some(dim - block), None, Some(0), Some(dim - block)]
    };
    let mut flips = || -> Vec<bool> {
        let words: Vec<u64> = (0..block.div_ceil(64)).map(|_| next_word()).collect();
        (0..block).map(|i| words[i / 64] >> (i % 64) & 1 == 1).collect()
    };
    let mut steps: Vec<_> =
        starts.into_iter().map(|start| start.map(|start| (start, flips()))).collect();
    if inverse {
        steps.reverse();
    }
    let hadamard = Definition::new(Ordering::Hadamard, block, false);
    let transform = |x: &[T]| promised(&hadamard, x, scale(Norm::Ortho, false, block));
    for step in steps {
        let Some((start, flips)) = step else {
            (1..dim / 2).step_by(2).for_each(|i| row.swap(i, dim / 2 + i));
            continue;
        };
        let part = &mut row[start..start + block];
        let result = if inverse {
            flipped(&transform(part), &flips)
        } else {
            transform(&flipped(part, &flips))
        };
        part.copy_from_slice(&result);
    }
}

#[test]
fn the_bits_are_those_of_the_specification() {
    fn compare<T: Number + Float>(random: &mut Random) {
        for dim in (1..=70).chain([127, 128, 129, 768, 1000, 1024, 1536, 10944]) {
            let (seed, inverse) = (random.word(), random.coin());
            let mut found = random.vec(3 * dim, T::noise);
            let mut expected = found.clone();
            expected.chunks_mut(dim).for_each(|row| as_specified(row, seed, inverse));
            let rotation = Rotation::new(dim, seed).unwrap();
            if inverse { rotation.inverse(&mut found) } else { rotation.forward(&mut found) }
                .unwrap();
            assert_same_bits(&found, &expected, (dim, seed, inverse));
        }
    }
    for_each_type!(compare(&mut Random::new()): f32, f64);
}

#[test]
fn inner_products_are_kept_and_the_inverse_undoes_it() {
    fn property(mut random: Random) {
        let dim = 1 + random.below(3000);
        let dot = |rows: &[f64], a: usize, b: usize| {
            (0..dim).map(|i| rows[a * dim + i] * rows[b * dim + i]).sum::<f64>()
        };
        let (rotation, x) =
            (Rotation::new(dim, random.word()).unwrap(), random.vec(2 * dim, f64::noise));
        let mut y = x.clone();
        rotation.forward(&mut y).unwrap();
        for (a, b) in [(0, 0), (0, 1)] {
            assert!((dot(&x, a, b) - dot(&y, a, b)).abs() < 1e-14 * dim as f64, "{dim}");
        }
        rotation.inverse(&mut y).unwrap();
        assert!(x.iter().zip(y).all(|(x, y)| (x - y).abs() < 1e-14), "{dim}");
    }
    quickcheck(200, property as fn(Random));
}

/// The bound is statistical, so the seeds are fixed.
#[test]
fn no_output_of_a_one_hot_or_constant_vector_exceeds_7_over_root_dim() {
    let near_powers = (6..=13).flat_map(|bits| {
        [-17, -3, -2, -1, 0, 1, 2, 3, 17].map(|off| ((1_i32 << bits) + off) as usize)
    });
    let mut worst = 0.0_f32;
    for dim in
        (1..400).chain((400..3000).step_by(97)).chain(near_powers).chain([768, 1000, 1536, 10944])
    {
        let rotation = Rotation::<f32>::new(dim, dim as u64 % 5).unwrap();
        let mut row = vec![(dim as f32).sqrt().recip(); dim];
        for hot in 0..=dim {
            rotation.forward(&mut row).unwrap();
            let peak = row.iter().map(|x| x.abs().to_bits()).max().map(f32::from_bits).unwrap()
                * (dim as f32).sqrt();
            assert!(peak <= 7.0, "{peak} at width {dim}");
            worst = worst.max(peak);
            row.fill(0.0);
            row[hot % dim] = 1.0;
        }
    }
    checked(format!("Rotation's bits, and its spread: the largest output was {worst:.2}/√dim"));
}

/// The mean share of a one-hot vector's energy that its largest output keeps, over many seeds.
fn mean_peak_energy(dim: usize) -> f64 {
    let peak = |seed: usize| {
        let mut row = vec![0.0; dim];
        row[seed % dim] = 1.0;
        Rotation::new(dim, seed as u64).unwrap().forward(&mut row).unwrap();
        row.iter().fold(0.0, |peak: f64, x| peak.max(x * x))
    };
    (0..2000).map(peak).sum::<f64>() / 2000.0
}

#[test]
fn small_widths_mix_about_as_a_dense_rotation_does() {
    let mut random = Random::new();
    for dim in 5..=64 {
        let dense = |random: &mut Random| {
            let squares =
                random.vec(dim, |random| (0..12).map(|_| random.fraction()).sum::<f64>().powi(2));
            squares.iter().copied().fold(0.0, f64::max) / squares.iter().sum::<f64>()
        };
        let ratio = mean_peak_energy(dim) / (random.vec(2000, dense).iter().sum::<f64>() / 2000.0);
        assert!(ratio < if dim < 32 { 1.3 } else { 1.1 }, "{ratio} at width {dim}");
    }
    let mut row = [100.0, 1.0, 2.0, 3.0];
    Rotation::new(4, 1).unwrap().forward(&mut row).unwrap();
    assert_eq!(row, [3.0, -1.0, -2.0, 100.0]);
}
