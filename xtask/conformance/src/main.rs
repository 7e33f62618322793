//! Prints the digests of this processor's best instruction set or, given `compare`, runs the
//! comparisons with the seed in `WHT_SEED`.

use wht_conformance::{Random, check_recipes, compare, report};

fn main() -> Result<(), wht::Error> {
    if std::env::args().nth(1).as_deref() != Some("compare") {
        print!("{}", report(wht::SimdLevel::Avx512)?);
        return Ok(());
    }
    check_recipes();
    std::thread::scope(|scope| {
        for part in compare::ALL {
            scope.spawn(move || println!("{}", compare::run(part, Random::new())));
        }
    });
    Ok(())
}
