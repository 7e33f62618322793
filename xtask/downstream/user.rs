//! The program whose build is timed.

use wht::{Ordering, Plan, wht};

fn main() -> Result<(), wht::Error> {
    let mut row = vec![std::env::args().count() as f32; 1024];
    let plan = Plan::<f32>::new(row.len(), Ordering::Sequency)?;
    plan.forward(&mut row)?;
    assert_eq!(wht!(8, sequency)([row[0]; 8])[0], 8.0 * 1024.0);
    println!("{plan}");
    Ok(())
}
