//! Checks the recipes, and runs the comparisons with the seed in `WHT_SEED`.

use wht_conformance::{Random, check_recipes, compare};

fn main() {
    check_recipes();
    std::thread::scope(|scope| {
        for part in compare::ALL {
            // With a pool of its own, a part has two threads on any machine, and keeps its level.
            let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
            scope.spawn(move || println!("{}", pool.install(|| compare::run(part, Random::new()))));
        }
    });
}
