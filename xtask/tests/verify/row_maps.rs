//! `KacRotation` against its specification, and what the three maps of whole rows share.

use half::{bf16, f16};
use wht::{Error, Float, KacRotation, KroneckerPlan, Norm, Ordering, Rotation};
use xtask::definition::{Definition, scale};

use crate::support::*;

fn kac_as_specified<T: Number<Wide = T>>(row: &mut [T], signs: &[u8], inverse: bool) {
    let (dim, block) = (row.len(), 1_usize << row.len().ilog2());
    let hadamard = Definition::new(Ordering::Hadamard, block, false);
    let mut steps: Vec<_> = (0..4).flat_map(|round| [(round, 1), (round, 2), (round, 3)]).collect();
    if inverse {
        steps.reverse();
    }
    for (round, step) in steps {
        let (run, start) = (&signs[round * dim.div_ceil(8)..], round % 2 * (dim - block));
        if step == 1 {
            (0..dim)
                .filter(|i| run[i / 8] >> (i % 8) & 1 == 1)
                .for_each(|i| row[i] = row[i].negated());
        } else if step == 2 {
            let part = &mut row[start..start + block];
            part.copy_from_slice(&promised(&hadamard, part, scale(Norm::Ortho, false, block)));
        } else if dim != block {
            (0..dim / 2)
                .for_each(|i| (row[i], row[dim / 2 + i]) = T::butterfly(row[i], row[dim / 2 + i]));
        }
    }
    if dim != block {
        row.iter_mut().for_each(|x| *x = T::narrow(*x, Some(0.25)));
    }
}

#[test]
fn kac_has_the_bits_of_its_specification() {
    fn compare<T: Number<Wide = T> + Float>(random: &mut Random) {
        let large = [256, 320, 384, 510, 512, 768, 1000, 4096, 8192, 10944, 1 << 16];
        for dim in (2..=200).step_by(2).chain([1]).chain(large) {
            for inverse in [false, true] {
                let signs = random.vec(4 * usize::div_ceil(dim, 8), |random| random.word() as u8);
                let rotation = KacRotation::<T>::with_signs(dim, &signs).unwrap();
                assert_eq!(rotation.signs(), signs);
                let mut found = random.vec(3 * dim, T::noise);
                let mut expected = found.clone();
                expected.chunks_mut(dim).for_each(|row| kac_as_specified(row, &signs, inverse));
                if inverse { rotation.inverse(&mut found) } else { rotation.forward(&mut found) }
                    .unwrap();
                assert_same_bits(&found, &expected, (dim, inverse));
            }
        }
    }
    for_each_type!(compare(&mut Random::new()): f32, f64);
    checked("KacRotation against its specification and RaBitQ-Library's recorded bits");
}

#[test]
fn kac_has_rabitqs_bits() {
    let cases = include_str!("../data/kac-bits.jsonl").lines();
    assert_eq!(cases.clone().count(), 5);
    for case in cases.map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap()) {
        let [x, y] = ["x", "y"].map(|key| -> Vec<f32> {
            let words = case[key].as_array().unwrap().iter().map(|word| word.as_str().unwrap());
            words.map(|word| f32::from_bits(u32::from_str_radix(word, 16).unwrap())).collect()
        });
        let hex = case["signs"].as_str().unwrap();
        let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
        let signs: Vec<u8> = (0..hex.len()).step_by(2).map(byte).collect();
        let mut found = vec![0.0; x.len()];
        KacRotation::with_signs(x.len(), &signs).unwrap().forward_into(&x, &mut found).unwrap();
        assert_same_bits(&found, &y, x.len());
    }
}

#[test]
fn kac_draws_the_streams_bytes_and_refuses_what_it_cannot_undo() {
    // The first two words of SplitMix64 from the seed 0.
    let stream = [0xe220_a839_7b1d_cdaf_u64, 0x6e78_9e6a_a1b9_65f4].map(u64::to_le_bytes);
    assert_eq!(KacRotation::<f32>::new(20, 0).unwrap().signs(), &stream.as_flattened()[..12]);
    let odd = KacRotation::<f32>::new(99, 0).unwrap_err();
    assert!(odd == Error::OddWidth { dim: 99 } && odd.to_string().contains("; Rotation"));
    for dim in [0, (1 << 28) + 2] {
        assert!(matches!(KacRotation::<f32>::new(dim, 0), Err(Error::OutOfRange { .. })));
    }
    let short = KacRotation::<f32>::with_signs(64, &[0; 31]);
    assert!(matches!(short, Err(Error::LengthMismatch { found: 31, expected: 32, .. })));
}

/// Copies, threads and half floats must all give what `forward` and `inverse` give on `f32`.
macro_rules! same_in_every_form {
    ($new:expr, $lens:expr) => {
        fn compare<T: Number + Float + Into<f32>>(random: &mut Random, narrow: fn(f32) -> T) {
            for len in $lens {
                for (rows, inverse) in [(1, false), (7, true), (300_001 / len, random.coin())] {
                    let x = random.vec(rows * len, T::noise);
                    let (wide, mut sums) = ($new(len).unwrap(), Vec::<f32>::new());
                    sums.extend(x.iter().map(|&x| x.into()));
                    for row in sums.chunks_mut(len) {
                        if inverse { wide.inverse(row) } else { wide.forward(row) }.unwrap();
                    }
                    let expected: Vec<T> = sums.into_iter().map(narrow).collect();
                    let map = $new(len).unwrap();
                    let map = map.parallel(random.coin());
                    let (mut in_place, mut copied) = (x.clone(), vec![T::default(); x.len()]);
                    match inverse {
                        false => map.forward(&mut in_place).and(map.forward_into(&x, &mut copied)),
                        true => map.inverse(&mut in_place).and(map.inverse_into(&x, &mut copied)),
                    }
                    .unwrap();
                    assert_same_bits(&in_place, &expected, (len, rows, inverse));
                    assert_same_bits(&copied, &expected, (len, rows, inverse));
                    assert!(map.forward_into(&x[1..], &mut copied).is_err());
                    assert!(map.inverse(&mut copied[1..]).is_err());
                    assert_same_bits(&copied, &expected, "after an error");
                }
            }
        }
        let random = &mut Random::new();
        compare::<f32>(random, |x| x);
        compare(random, f16::from_f32);
        compare(random, bf16::from_f32);
    };
}

#[test]
fn rotation_is_the_same_in_every_form() {
    same_in_every_form!(|dim| Rotation::new(dim, 1), [3, 64, 100, 768, 5000]);
}

#[test]
fn kac_is_the_same_in_every_form() {
    same_in_every_form!(|dim| KacRotation::new(dim, 1), [6, 16, 64, 100, 512, 768, 5000]);
}

#[test]
fn kronecker_is_the_same_in_every_form() {
    const LENS: [usize; 15] =
        [2, 4, 12, 24, 48, 80, 96, 160, 192, 252, 368, 768, 1020, 11008, 12 << 10];
    same_in_every_form!(|len| KroneckerPlan::new(len, Norm::Ortho), LENS);
}
