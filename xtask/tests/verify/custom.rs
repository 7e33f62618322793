//! The caller's own butterfly.

use num_bigint::BigInt;
use wht::{transform_by, transform_transposed_by};
use wht_expansions::Symbol;
use xtask::definition::Definition;

use crate::support::*;

/// Neither `Clone` nor `Add`.
#[derive(Debug, PartialEq)]
struct Residue(i128);

const PRIME: i128 = 998_244_353;

fn apply<T>(
    transposed: bool,
    mut data: Vec<T>,
    ordering: wht::Ordering,
    butterfly: fn(&mut T, &mut T),
) -> Vec<T> {
    let transform = if transposed { transform_transposed_by } else { transform_by };
    transform(&mut data, ordering, butterfly).unwrap();
    data
}

#[test]
fn residues_big_integers_and_symbols_follow_the_definition() {
    fn property(mut random: Random) {
        let (bits, transposed) = (random.below(8) as u32, random.coin());
        let (len, ordering) = (1 << bits, random.ordering(bits));
        let definition = Definition::new(ordering, len, transposed);
        let x = random.vec(len, |random| random.signed(64));
        let y = definition.times(&x);

        let residues =
            |values: &[i128]| values.iter().map(|x| Residue(x.rem_euclid(PRIME))).collect();
        let found = apply(transposed, residues(&x), ordering, |a, b| {
            (a.0, b.0) = ((a.0 + b.0) % PRIME, (a.0 + PRIME - b.0) % PRIME);
        });
        assert_eq!(found, residues(&y));

        let huge = |values: &[i128]| values.iter().map(|&x| BigInt::from(x) << 300_u32).collect();
        assert_eq!(
            apply(transposed, huge(&x), ordering, |a, b| (*a, *b) = (&*a + &*b, &*a - &*b)),
            huge(&y)
        );

        let tree = definition.by_plain_loop(&Symbol::inputs(len), |a, b| (a + b, a - b));
        assert_eq!(
            apply(transposed, Symbol::inputs(len), ordering, |a, b| (*a, *b) = (*a + *b, *a - *b)),
            tree
        );
    }
    quickcheck(400, property as fn(Random));
    checked("transform_by on residues, big integers and symbols");
}
