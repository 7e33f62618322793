//! Prints the report of the best instruction set that this processor has.

fn main() -> Result<(), wht::Error> {
    print!("{}", wht_conformance::report(wht::SimdLevel::Avx512)?);
    Ok(())
}
