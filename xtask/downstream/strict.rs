//! A program that knows `wht` only through the facade.

#![forbid(unsafe_code)]
#![deny(warnings, clippy::pedantic)]

use facade::{Error, Ordering, Plan, transform};

transform!(const fn halves<f32>, [2, 2], hadamard, norm = ortho);
transform!(fn same, 1, kaczmarz);
transform!(const fn in_passes<i32>, 256, sequency);
const TOTAL: i32 = in_passes([1; 256])[0];

fn main() -> Result<(), Error> {
    let mut data = [19, -1, 11, -9, -7, 13, -15, 5];
    let spectrum = transform!(8, sequency)(data);
    Plan::new(8, Ordering::Sequency)?.forward(&mut data)?;
    assert_eq!([data, spectrum], [[16, 24, 0, 32, 0, 0, 80, 0]; 2]);
    assert_eq!(same([facade::paley4([1, 2, 3, 4])[2]]), [-2]);
    let back = transform!(8, sequency, inverse, norm = ortho)(facade::walsh8([1.0_f64; 8]));
    assert!((back[3] - 1.0).abs() < 1e-15);
    assert!((halves([[1.0; 2]; 2])[0][0] - 2.0).abs() < f32::EPSILON);
    assert_eq!(TOTAL, 256);
    Ok(())
}
