//! The maps other than `Plan`: their bits, and the values that define them.

use half::{bf16, f16};
use wht::{BlockRotation, Error, KacRotation, KroneckerPlan, Norm, Ordering, Plan, Rotation};

use crate::support::*;

#[test]
fn the_maps_have_the_bits_of_their_specifications() {
    use compare::{every_block, every_width, packed_columns};

    for_each_type!(every_width(&mut Random::new()): f32, f64, f16, bf16);
    for_each_type!(every_block(&mut Random::new()): f32, f64, f16, bf16);
    for_each_type!(packed_columns(&mut Random::new()): f32, f64, f16, bf16);
    checked("the bits of the rotations and of KroneckerPlan against their specifications");
}

#[test]
fn batches_beyond_the_caches_keep_the_bits() {
    compare::large_batches::<f32>(&mut Random::new(), 4 << 20);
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

#[test]
fn a_block_must_be_a_power_of_two_that_divides_the_width() {
    for block in [0, 3, 12, 16, 48, usize::MAX] {
        let error = BlockRotation::<f32>::new(24, block, 0).unwrap_err();
        assert_eq!(error, Error::InvalidBlock { dim: 24, block });
        assert!(error.to_string().ends_with("the largest is 8"), "{error}");
    }
    assert!(matches!(BlockRotation::<f32>::with_signs(1, &[]), Err(Error::OutOfRange { .. })));
}

#[test]
fn a_map_gives_back_what_defines_it() {
    let flips = Random::new().vec(16, Random::coin);
    let builder = Plan::<i32>::builder(16).ordering(Ordering::Paley).norm(Norm::Forward);
    let plan = builder.clone().signs(&flips).checked(true).build().unwrap();
    assert_eq!((plan.ordering(), plan.norm()), (Ordering::Paley, Some(Norm::Forward)));
    assert!(plan.signs().unwrap().eq(flips.clone()) && plan.is_checked() && plan.scale().is_none());
    let plan = builder.scale(1.0).build().unwrap();
    assert_eq!((plan.norm(), plan.scale(), plan.is_checked()), (None, Some(1.0), false));
    assert!(plan.signs().is_none());

    assert_eq!(Rotation::<f32>::new(5, u64::MAX).unwrap().seed(), u64::MAX);
    let kac = KacRotation::<f32>::new(128, 1).unwrap();
    assert_eq!([kac.unpadded_width(), kac.unpadded(100).unwrap().unpadded_width()], [128, 100]);
    assert_eq!(KroneckerPlan::<f32>::new(24, Norm::Ortho).unwrap().norm(), Norm::Ortho);
    let blocks = BlockRotation::<f32>::with_signs(4, &flips[..12]).unwrap();
    assert_eq!((blocks.block(), blocks.signs().collect()), (4, flips[..12].to_vec()));
}

#[test]
fn maps_are_equal_if_what_defines_them_is() {
    fn only_to_themselves<M: PartialEq, const N: usize>(new: impl Fn() -> [Result<M, Error>; N]) {
        let [left, right] = [(); 2].map(|()| new().map(|map| map.ok().unwrap()));
        for (row, column) in (0..N * N).map(|at| (at / N, at % N)) {
            assert_eq!(left[row] == right[column], row == column, "{row} {column}");
        }
    }
    only_to_themselves(|| [(8, 1), (8, 2), (9, 1)].map(|(n, seed)| Rotation::<f32>::new(n, seed)));
    only_to_themselves(|| {
        [(8, 1, 8), (8, 2, 8), (8, 1, 5), (6, 1, 5)]
            .map(|(dim, seed, width)| KacRotation::<f32>::new(dim, seed)?.unpadded(width))
    });
    only_to_themselves(|| {
        [(64, 4, 1), (64, 4, 2), (64, 8, 1), (60, 4, 1)]
            .map(|(dim, block, seed)| BlockRotation::<f32>::new(dim, block, seed))
    });
    only_to_themselves(|| {
        let other = wht::algebra::Matrix::hadamard(24).unwrap();
        let new = KroneckerPlan::<f32>::new;
        let own = KroneckerPlan::with_matrix(24, other, Norm::None);
        [new(24, Norm::None), new(24, Norm::Ortho), new(48, Norm::None), own]
    });
    let rotation = Rotation::<f32>::new(8, 1).unwrap();
    assert_eq!(rotation.clone().parallel(true), rotation);
}
