//! Checks the recipes, and runs the comparisons with the seed in `WHT_SEED`.

use wht_conformance::{Random, check_recipes, compare};

fn main() {
    check_recipes();
    std::thread::scope(|scope| {
        for part in compare::ALL {
            scope.spawn(move || println!("{}", compare::run(part, Random::new())));
        }
    });
}
