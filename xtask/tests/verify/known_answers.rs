//! Outputs of other tools, and inputs that are known to trip other libraries.

use half::f16;
use serde_json::Value;
use wht::Ordering::{self, Hadamard, Paley, Sequency};
use wht::{Element, Error, Norm, Plan, matlab, wht};

use crate::support::*;

fn lines(text: &str) -> impl Iterator<Item = Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap())
}

fn forward<T: Element, const N: usize>(mut data: [T; N], ordering: Ordering) -> [T; N] {
    wht::forward(&mut data, ordering).unwrap();
    data
}

#[test]
fn ffhts_bits_at_every_level() {
    fn compare<T: Number>(case: &Value, from_bits: fn(u64) -> T) {
        let read = |key: &str| -> Vec<T> {
            let words = case[key].as_array().unwrap().iter();
            words
                .map(|word| from_bits(u64::from_str_radix(word.as_str().unwrap(), 16).unwrap()))
                .collect()
        };
        for level in levels() {
            let mut data = read("x");
            Plan::builder(data.len()).max_simd(level).build().unwrap().forward(&mut data).unwrap();
            assert_same_bits(&data, &read("y"), level);
        }
    }
    let compare_case = |case: Value| match case["type"].as_str().unwrap() {
        "float32" => compare(&case, |bits| f32::from_bits(bits as u32)),
        _ => compare(&case, f64::from_bits),
    };
    assert_eq!(lines(include_str!("../data/ffht-bits.jsonl")).map(compare_case).count(), 6);
    checked("FFHT's recorded bits for f32 and f64 at every level");
}

#[test]
fn octaves_answers() {
    let mut count = 0;
    for case in lines(include_str!("../data/octave.jsonl")) {
        let [x, y] = ["x", "y"]
            .map(|key| serde_json::from_value::<Vec<Vec<f64>>>(case[key].clone()).unwrap());
        let ordering = case["ordering"].as_str().unwrap().parse().unwrap();
        let n = case["n"].as_u64().filter(|&n| n != 0).map(|n| n as usize);
        let (flat, shape) = (x.concat(), [x.len(), x[0].len()]);
        let found = match (case["call"] == "fwht", x.len()) {
            (true, 1) => matlab::fwht(&flat, n, ordering),
            (false, 1) => matlab::ifwht(&flat, n, ordering),
            (true, _) => matlab::fwht_columns(&flat, shape, n, ordering),
            (false, _) => matlab::ifwht_columns(&flat, shape, n, ordering),
        };
        assert_eq!(found, Ok(y.concat()), "{case}");
        count += 1;
    }
    assert_eq!(count, 66);
    checked("66 recorded calls of Octave's fwht and ifwht");
}

#[test]
fn each_ordering_is_its_own() {
    assert_eq!(
        [Paley, Sequency, Hadamard].map(|o| forward([1, 2, 3, 4], o)),
        [[10, -4, -2, 0], [10, -4, 0, -2], [10, -2, -4, 0]]
    );
    let squares = NAMED.map(|ordering| forward([1, 4, 9, 16, 25, 36, 49, 64], ordering));
    assert_eq!(squares[0], [204, -36, -72, 8, -144, 16, 32, 0]);
    assert_eq!(squares[1], [204, -144, 32, -72, 8, 0, 16, -36]);
    assert_eq!(squares[2], [204, -144, -72, 32, -36, 16, 8, 0]);
    assert_eq!(squares[3], [204, -144, -72, 32, -36, 8, 16, 0]);
}

#[test]
fn other_tools_defaults() {
    let x = [19.0, -1.0, 11.0, -9.0, -7.0, 13.0, -15.0, 5.0];
    assert_eq!(
        matlab::fwht(&x, None, Sequency).unwrap(),
        [2.0, 3.0, 0.0, 4.0, 0.0, 0.0, 10.0, 0.0]
    );
    assert_eq!(forward(x, Hadamard), [16.0, 0.0, 32.0, 0.0, 24.0, 80.0, 0.0, 0.0]);
}

#[test]
fn the_callers_scale_and_signs_are_applied_and_undone() {
    for (builder, expected) in [
        (Plan::<f32>::builder(4).scale(0.5), [5.0, -1.0, -2.0, 0.0]),
        (Plan::builder(4).signs(&[false, true, false, false]), [6.0, 2.0, -8.0, 4.0]),
        (
            Plan::builder(4).norm(Norm::None).scale(-2.0).packed_signs(&[0b10]),
            [-12.0, -4.0, 16.0, -8.0],
        ),
    ] {
        let (plan, mut data) = (builder.build().unwrap(), [1.0, 2.0, 3.0, 4.0]);
        assert_eq!((plan.forward(&mut data), data), (Ok(()), expected));
        assert_eq!((plan.inverse(&mut data), data), (Ok(()), [1.0, 2.0, 3.0, 4.0]));
    }
    for scale in [f64::NAN, f64::INFINITY, 0.0, 1e300, 1e-300] {
        assert!(matches!(
            Plan::<f32>::builder(4).scale(scale).build(),
            Err(Error::InvalidScale { .. })
        ));
    }
    assert!(Plan::<f32>::builder(4).signs(&[true; 3]).build().is_err());
    assert!(Plan::<f32>::builder(128).packed_signs(&[0]).build().is_err());
}

#[test]
fn padding_happens_only_on_request() {
    let message = Plan::<f64>::builder(3).norm(Norm::Ortho).build().unwrap_err().to_string();
    assert!(message.contains("length 3") && message.contains("the next one is 4"), "{message}");
    let over_n = matlab::fwht(&[1.0, 2.0, 3.0], None, Hadamard).unwrap();
    assert_eq!(over_n.iter().map(|y| y * 4_f64.sqrt()).collect::<Vec<_>>(), [3.0, 1.0, 0.0, -2.0]);
    assert!(matches!(
        matlab::fwht(&[1.0], Some(1 << 60), Sequency),
        Err(Error::OutOfMemory { .. })
    ));
    assert_eq!(matlab::fwht(&[1.0], Some(6), Sequency), Err(Error::NotPowerOfTwo { len: 6 }));
    assert_eq!(
        Plan::new(4, Paley).unwrap().forward(&mut [0; 6]),
        Err(Error::PartialRow { len: 6, row_len: 4 })
    );
}

#[test]
fn lengths_0_and_1() {
    for ordering in NAMED {
        assert_eq!((forward([0.0_f32; 0], ordering), forward([5], ordering)), ([], [5]));
        assert_eq!(Plan::<f32>::new(0, ordering).unwrap_err(), Error::NotPowerOfTwo { len: 0 });
        assert_eq!(Plan::<i16>::new(8, ordering).unwrap().inverse(&mut []), Ok(()));
        assert_eq!(matlab::fwht(&[], None, ordering), Ok(vec![]));
    }
}

#[test]
fn strides_and_axes_are_respected() {
    let mut stepped = ndarray::array![1, 9, 2, 9, 3, 9, 4, 9];
    Plan::new(4, Hadamard)
        .unwrap()
        .forward_view(stepped.slice_mut(ndarray::s![..;2]), ndarray::Axis(0))
        .unwrap();
    assert_eq!(stepped.to_vec(), [10, 9, -2, 9, -4, 9, 0, 9]);
    for (axes, expected) in
        [(0..1, [4, 6, -2, -2]), (1..2, [3, -1, 7, -1]), (0..2, [10, -2, -4, 0])]
    {
        let mut matrix = [1, 2, 3, 4];
        wht::forward_axes(&mut matrix, &[2, 2], axes, Hadamard, Norm::Backward).unwrap();
        assert_eq!(matrix, expected);
    }
}

#[test]
fn narrow_types_do_not_overflow_on_the_way() {
    let plan = Plan::<i16>::new(16, Hadamard).unwrap();
    let (mut loud, mut quiet) = ([4095; 16], [1023; 16]);
    assert_eq!(
        (plan.forward_checked(&mut loud), loud),
        (Err(Error::Overflow { bits: 16 }), [4095; 16])
    );
    assert_eq!((plan.forward_checked(&mut quiet), quiet[0]), (Ok(()), 16_368));

    let mut constant = [200_i16; 256];
    wht::inverse(&mut constant, Hadamard).unwrap();
    assert_eq!((constant[0], &constant[1..]), (200, &[0; 255][..]));

    let mut halves = [f16::from_f32(100.0); 1024];
    Plan::builder(1024).norm(Norm::Ortho).build().unwrap().forward(&mut halves).unwrap();
    assert_eq!((halves[0].to_f32(), &halves[1..]), (3200.0, &[f16::ZERO; 1023][..]));
}

#[test]
fn the_tree_of_additions_is_fixed() {
    let x = [16_777_216.0_f32, 1.0, -16_777_216.0, 1.0];
    assert_eq!(
        [forward(x, Hadamard), wht!(4, hadamard)(x)],
        [[1.0, -1.0, 33_554_432.0, 33_554_432.0]; 2]
    );
    assert_eq!(wht!(4, hadamard, via = good_descending)(x)[0], 2.0);
}

/// The doctest below the table runs these calls.
#[test]
fn the_table_of_other_tools_shows_what_its_doctest_checks() {
    let page = include_str!("../../../docs/switching.md");
    let (_, section) = page.split_once("## From MATLAB, Octave").unwrap();
    let (table, doctest) = section.split_once("```rust").unwrap();
    let rows: Vec<Vec<&str>> = table
        .lines()
        .filter(|line| line.ends_with("` |"))
        .map(|row| row.split('`').collect())
        .collect();
    assert!(rows.len() >= 6);
    for cells in rows {
        let [.., call, _, result, _] = cells[..] else { panic!("{cells:?}") };
        let after_call = doctest.split_once(call).unwrap_or_else(|| panic!("{call} is not run")).1;
        assert!(after_call[after_call.find('[').unwrap()..].starts_with(result), "{call}");
    }
}
