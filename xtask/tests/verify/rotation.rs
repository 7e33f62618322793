//! The two guarantees of `Rotation`: it is orthogonal, and it mixes.

use wht::Rotation;

use crate::support::*;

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

/// The bound is statistical, so the seeds are fixed. No orthogonal map exceeds √dim, so it is
/// tighter where that is small.
#[test]
fn no_output_of_a_one_hot_or_constant_vector_stands_out() {
    let near_powers = (6..=13).flat_map(|bits| {
        [-17, -3, -2, -1, 0, 1, 2, 3, 17].map(|off| ((1_i32 << bits) + off) as usize)
    });
    let mut worst = 0.0_f32;
    for dim in
        (32..400).chain((400..3000).step_by(97)).chain(near_powers).chain([768, 1000, 1536, 10944])
    {
        let rotation = Rotation::<f32>::new(dim, dim as u64 % 5).unwrap();
        let mut row = vec![(dim as f32).sqrt().recip(); dim];
        for hot in 0..=dim {
            rotation.forward(&mut row).unwrap();
            let peak = row.iter().map(|x| x.abs().to_bits()).max().map(f32::from_bits).unwrap()
                * (dim as f32).sqrt();
            assert!(peak <= if dim < 64 { 5.0 } else { 7.0 }, "{peak} at width {dim}");
            worst = worst.max(peak);
            row.fill(0.0);
            row[hot % dim] = 1.0;
        }
    }
    checked(format!("Rotation's spread: the largest output was {worst:.2}/√dim"));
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
