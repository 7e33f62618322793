//! Each folder of the runtime imports only from those below it.

use std::path::Path;

const LAYERS: [&str; 5] = ["uses", "plan", "engine", "kernel", "simd"];

fn sources(path: &Path) -> String {
    if path.is_file() {
        return std::fs::read_to_string(path).unwrap();
    }
    path.read_dir().unwrap().map(|entry| sources(&entry.unwrap().path())).collect()
}

#[test]
fn no_folder_imports_from_one_above() {
    for (depth, layer) in LAYERS.into_iter().enumerate() {
        let text = sources(&Path::new("../crates/wht/src").join(layer));
        let passes_on =
            |line: &&str| line.trim().starts_with("pub") && line.contains(" use crate::");
        assert_eq!(text.lines().find(passes_on), None, "{layer} re-exports from another folder");
        // What is built on plans knows nothing of kernels or vectors either.
        let too_low = if layer == "uses" { &LAYERS[3..] } else { &[] };
        for other in LAYERS[..depth].iter().chain(too_low) {
            assert!(!text.contains(&format!("crate::{other}")), "{layer} imports from {other}");
        }
    }
}

#[test]
fn an_elements_hidden_items_do_not_clash_with_a_users() {
    trait Own {
        type Computed: Default;
        fn to_computed() -> u8 {
            7
        }
    }
    impl Own for f32 {
        type Computed = u8;
    }
    fn both<T: wht::Element + Own>() -> (T::Computed, u8) {
        (T::Computed::default(), T::to_computed())
    }
    assert_eq!(both::<f32>(), (0, 7));
}
