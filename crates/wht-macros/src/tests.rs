//! The parser on arbitrary token streams.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use quickcheck::{Gen, QuickCheck};

use crate::expand::expand;

/// Arguments are split at the spaces, so that an edit keeps the brackets balanced.
const VALID: [&str; 5] = [
    "8 , sequency",
    "[4,2] , paley , inverse , norm = ortho",
    "8 , linear (1,3,7) , via = reordered",
    "#[inline(always)] pub const fn f < i32 > , 4 , kaczmarz",
    "pub (crate) fn f , 2 , natural , norm = forward ,",
];
const STRAY: &str = "0 1 3 -8 2048 8u8 1e3 8.0 99999999999999999999999999 'a 'x' \"8\" b\"\" true _ \
    r#fn self fn const pub # ! $ ; :: = == < > >> , () [] {} (0) (1,1) (4294967296,) [1] [0,8] \
    [64,64] [[2,2]] [2,2,2] #[] #![a] #[inline=1] linear norm via inverse none bespalov f32 T";

#[test]
fn any_tokens_give_valid_code_or_one_error() {
    static ACCEPTED: AtomicUsize = AtomicUsize::new(0);
    static REFUSED: AtomicUsize = AtomicUsize::new(0);

    fn property(start: usize, edits: Vec<(usize, usize, u8)>) -> bool {
        let stray: Vec<&str> = STRAY.split_whitespace().collect();
        let mut words: Vec<&str> = VALID[start % VALID.len()].split(' ').collect();
        for (place, word, kind) in edits {
            let place = place % (words.len() + 1);
            let removed = place..words.len().min(place + usize::from(kind & 1));
            words.splice(removed, (kind & 6 != 0).then_some(stray[word % stray.len()]));
        }
        let input = format!("::wht; {}", words.join(" ")).parse().expect("balanced brackets");
        let output = expand(input);
        let errors = output.to_string().matches("compile_error").count();
        [&ACCEPTED, &REFUSED][errors.min(1)].fetch_add(1, Relaxed);
        errors <= 1 && syn::parse2::<syn::Block>(quote::quote!({ #output })).is_ok()
    }

    let seed = std::env::var("WHT_SEED").map_or(1, |seed| seed.parse().expect("a number"));
    for most_edits in [3, 40] {
        let mut check = QuickCheck::new().rng(Gen::from_size_and_seed(most_edits, seed));
        check = check.tests(10_000).max_tests(10_000);
        check.quickcheck(property as fn(_, _) -> _);
    }
    assert!(ACCEPTED.load(Relaxed) > 1000 && REFUSED.load(Relaxed) > 1000);
}
