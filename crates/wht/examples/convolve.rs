//! Counts the ways in which the XOR of several dice comes out.

use wht::xor_convolve;

fn main() {
    let die: [i32; 8] = [0, 1, 1, 1, 1, 1, 1, 0];
    let mut ways = die.to_vec();
    for dice in 2.. {
        match xor_convolve(&ways, &die) {
            Ok(next) => ways = next,
            Err(error) => return println!("{dice:2} dice: {error}"),
        }
        println!("{dice:2} dice: {ways:?}");
    }
}
