//! The peer's program whose build is timed.

use rustfft::{FftPlanner, num_complex::Complex};

fn main() {
    let mut row = vec![Complex::new(std::env::args().count() as f32, 0.0); 1024];
    FftPlanner::<f32>::new().plan_fft_forward(row.len()).process(&mut row);
    println!("{}", row[0]);
}
