//! What must not change unseen: formulas, generated code, pictures and stored bits.

use std::fmt::Write;

use wht::algebra::{Algorithm, Factorization, Matrix};
use wht::{Ordering, SimdLevel};
use wht_codegen::Program;
use xtask::listing::{Listing, code};
use xtask::pictures;

use crate::support::*;

pub fn snapshot(name: &str, text: &str) {
    insta::with_settings!({snapshot_path => "../../../snapshots", prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!(name, text);
    });
}

#[test]
fn factorizations() {
    let mut text = String::new();
    for (len, ordering) in
        [1, 2, 8, 16].into_iter().flat_map(|len| NAMED.map(|ordering| (len, ordering)))
    {
        for &via in
            Algorithm::ALL.iter().filter(|&&via| len > 2 || via == Algorithm::default_for(ordering))
        {
            if let Ok(factors) = Factorization::new(len, ordering, via) {
                writeln!(text, "{len} {ordering} via {via}: {factors}").unwrap();
            }
        }
    }
    snapshot("factorizations", &text);
}

#[test]
fn generated_code() {
    let listing = |len, ordering, inverse| Listing::new(len, ordering, None, inverse).unwrap();
    for ordering in NAMED {
        snapshot(&format!("code_8_{ordering}"), &listing(8, ordering, false).text().unwrap());
    }
    snapshot("code_8_kaczmarz_inverse", &listing(8, Ordering::Kaczmarz, true).text().unwrap());
    snapshot(
        "code_8_linear",
        &listing(8, "linear(1, 3, 7)".parse().unwrap(), false).text().unwrap(),
    );
    let [two, four] = [2, 4].map(|len| listing(len, Ordering::Paley, false).program);
    snapshot("code_scaled", &code(four.clone(), Some(0.25), None).unwrap());
    snapshot(
        "code_const_grid",
        &code(Program::grid(&two, &four), Some(0.125), Some("f32")).unwrap(),
    );
    checked(
        "snapshots of the factorizations, the generated code, the stored bits and the public API",
    );
}

#[test]
fn golden_bits_at_every_level() {
    let scalar = report(SimdLevel::Scalar).unwrap();
    let digests = scalar.strip_prefix("scalar\n").unwrap();
    snapshot("golden_bits", digests);
    for level in levels() {
        assert_eq!(report(level).unwrap(), format!("{level}\n{digests}"));
    }
}

#[test]
fn hadamard_matrices() {
    let mut text = Matrix::hadamard(12).unwrap().to_string();
    for (order, matrix) in
        (4..=1024).step_by(4).filter_map(|order| Some((order, Matrix::hadamard(order).ok()?)))
    {
        assert!(matrix.is_hadamard(), "{order}");
        let mix = |digest: u32, &entry: &i32| {
            (digest ^ u32::from(entry < 0)).wrapping_mul(0x0100_0193).rotate_left(5)
        };
        writeln!(text, "{order} {:08x}", matrix.entries().iter().fold(1, mix)).unwrap();
    }
    snapshot("hadamard_matrices", &text);
}

#[test]
fn the_pictures_in_the_docs_are_current() {
    let on_disk = |name: &str| std::fs::read_to_string(format!("../docs/img/{name}.svg")).unwrap();
    for ordering in NAMED {
        let Listing { title, program, .. } = Listing::new(8, ordering, None, false).unwrap();
        assert!(
            on_disk(&format!("flow-{ordering}")) == pictures::flow_graph(&title, &program),
            "{ordering}"
        );
    }
    assert!(on_disk("walsh-functions") == pictures::walsh_functions(16));
}
