//! `KacRotation` against RaBitQ-Library, and what the three maps of whole rows share.

use half::{bf16, f16};
use wht::{Error, Float, KacRotation, KroneckerPlan, Norm, Rotation};

use crate::support::*;

#[test]
fn the_maps_have_the_bits_of_their_specifications() {
    use compare::maps::{kronecker, rotations};

    for_each_type!(rotations(&mut Random::new()): f32, f64, f16, bf16);
    for_each_type!(kronecker(&mut Random::new()): f32, f64, f16, bf16);
    checked("the bits of the rotations and of KroneckerPlan against their specifications");
}

#[test]
fn kac_has_rabitqs_bits() {
    let files =
        [include_str!("../data/kac-bits.jsonl"), include_str!("../data/rabitq-indexes.jsonl")];
    let cases = files.into_iter().flat_map(str::lines);
    assert_eq!(cases.clone().count(), 8);
    for case in cases.map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap()) {
        let [x, y] = ["x", "y"].map(|key| -> Vec<f32> {
            let words = case[key].as_array().unwrap().iter().map(|word| word.as_str().unwrap());
            words.map(|word| f32::from_bits(u32::from_str_radix(word, 16).unwrap())).collect()
        });
        let hex = case["signs"].as_str().unwrap();
        let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
        let signs: Vec<u8> = (0..hex.len()).step_by(2).map(byte).collect();
        let mut found = vec![0.0; x.len()];
        let mut rotation = KacRotation::with_signs(x.len(), &signs).unwrap();
        if let Some(width) = case["unpadded"].as_u64() {
            rotation = rotation.unpadded(width as usize).unwrap();
        }
        assert_eq!(rotation.signs(), signs);
        rotation.forward_into(&x, &mut found).unwrap();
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
    for (width, fits) in [(0, false), (63, false), (64, true), (128, true), (129, false)] {
        assert_eq!(KacRotation::<f32>::new(128, 0).unwrap().unpadded(width).is_ok(), fits);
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
