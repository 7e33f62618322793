//! Prints the report of the best instruction set that this processor has.

fn main() -> Result<(), wht::Error> {
    print!("{}", wht_conformance::report(wht_conformance::best_level())?);
    Ok(())
}
