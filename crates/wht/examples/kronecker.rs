//! Transforms of lengths that are no power of two.

use wht::{Error, KroneckerPlan, Norm};

fn main() -> Result<(), Error> {
    for len in [12, 768, 5120, 14336] {
        let plan = KroneckerPlan::<f32>::new(len, Norm::Ortho)?;
        let mut row = vec![0.0; len];
        row[5] = 1.0;
        plan.forward(&mut row)?;
        let (order, spread) = (plan.matrix().shape()[0], row[0].abs());
        plan.inverse(&mut row)?;
        println!(
            "{len} = {order}·{}: a unit vector spreads to ±{spread:.4} and comes back as {:.4}",
            len / order,
            row[5]
        );
    }
    if let Err(error) = KroneckerPlan::<f32>::new(668, Norm::Ortho) {
        println!("668: {error}");
    }
    Ok(())
}
