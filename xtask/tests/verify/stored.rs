//! The forms under `serde`, which are a stored format, and the names of the norms.

use serde::Serialize;
use serde::de::DeserializeOwned;
use wht::algebra::AlgebraError;
use wht::{BlockRotation, KacRotation, KroneckerPlan, Norm, Ordering, Rotation};

use crate::snapshots::snapshot;
use crate::support::*;

/// The value as a line of JSON, from which it must come back.
fn stored<V: Serialize + DeserializeOwned + PartialEq + std::fmt::Debug>(value: V) -> String {
    let text = serde_json::to_string(&value).unwrap();
    assert_eq!(serde_json::from_str::<V>(&text).unwrap(), value);
    text + "\n"
}

#[test]
fn stored_forms() {
    let mut text = [
        stored(Rotation::<f32>::new(1000, u64::MAX).unwrap()),
        stored(KacRotation::<f64>::new(16, 1).unwrap().unpadded(10).unwrap()),
        stored(BlockRotation::<half::bf16>::new(20, 4, 2).unwrap()),
        stored(KroneckerPlan::<f32>::new(24, Norm::Ortho).unwrap()),
        stored("linear(1, 3, 7)".parse::<Ordering>().unwrap()),
    ]
    .concat();
    text.extend(NAMED.map(stored).into_iter().chain(NORMS.map(stored)));
    snapshot("stored_forms", &text);
}

#[test]
fn a_wrong_value_is_refused_with_its_cause() {
    #[track_caller]
    fn refused<V: DeserializeOwned>(text: &str, cause: &str) {
        let error = serde_json::from_str::<V>(text).err().unwrap().to_string();
        assert!(error.contains(cause), "{error}");
    }
    refused::<Rotation<f32>>(r#"{"dim": 0, "seed": 1}"#, "the width of a rotation is 0");
    refused::<Rotation<f32>>(r#"{"dim": 8}"#, "missing field `seed`");
    refused::<Rotation<f32>>(r#"{"dim": 8, "seed": 1, "block": 4}"#, "unknown field `block`");
    let kac =
        |unpadded, signs| format!(r#"{{"dim": 8, "unpadded": {unpadded}, "signs": {signs}}}"#);
    refused::<KacRotation<f32>>(&kac(8, "[1, 2, 3]"), "is 3, but must be 4");
    refused::<KacRotation<f32>>(&kac(9, "[1, 2, 3, 4]"), "before padding is 9");
    let blocks = |block, signs| format!(r#"{{"dim": 12, "block": {block}, "signs": {signs}}}"#);
    refused::<BlockRotation<f32>>(&blocks(8, "[1, 2]"), "the block is 8");
    refused::<BlockRotation<f32>>(&blocks(4, "[1]"), "is 1, but must be 2");
    let plan = |len, matrix| {
        format!(r#"{{"len": {len}, "norm": "none", "order": 2, "matrix": {matrix}}}"#)
    };
    refused::<KroneckerPlan<f32>>(&plan(4, "[1, 1, 1, 1]"), "no Hadamard matrix");
    refused::<KroneckerPlan<f32>>(&plan(4, "[1, 1, 1]"), "needs 4 entries");
    refused::<KroneckerPlan<f32>>(&plan(6, "[1, 1, 1, -1]"), "times a power of two");
    refused::<Ordering>(r#""linear(1, 1)""#, "singular");
    refused::<Norm>(r#""unitary""#, "unknown norm");
}

#[test]
fn a_norm_is_read_as_it_prints() {
    for norm in NORMS {
        assert_eq!(norm.to_string().to_uppercase().parse(), Ok(norm));
    }
    assert_eq!("".parse::<Norm>(), Err(AlgebraError::UnknownNorm));
}
