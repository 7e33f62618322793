//! The linear properties of the S-box of the PRESENT cipher.

use wht::boolean::{Sbox, Spectrum};

const PRESENT: [u32; 16] = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2];

fn main() -> Result<(), wht::Error> {
    let sbox = Sbox::new(&PRESENT, 4)?;
    println!("Nonlinearity: {}", sbox.nonlinearity());
    for bit in 0..4 {
        let spectrum = Spectrum::new(&PRESENT.map(|y| y >> bit & 1 == 1))?;
        let (balanced, immunity) = (spectrum.is_balanced(), spectrum.correlation_immunity());
        println!("Output bit {bit}: balanced {balanced}, correlation immunity {immunity}");
    }
    println!("Linear approximations, with a row for each input mask:");
    for row in sbox.linear_approximation_table()?.chunks(16) {
        println!("{}", row.iter().map(|bias| format!("{bias:3}")).collect::<String>());
    }
    Ok(())
}
