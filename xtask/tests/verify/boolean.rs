//! Boolean functions and S-boxes against counting.

use wht::Error;
use wht::algebra::flat_spectrum_vector;
use wht::boolean::{Sbox, Spectrum};

use crate::support::*;

fn parity(x: usize) -> bool {
    x.count_ones() % 2 == 1
}

fn agreements(table: &[bool], mask: usize) -> usize {
    (0..table.len()).filter(|&x| table[x] == parity(x & mask)).count()
}

fn distance_to_affine(table: &[bool]) -> u32 {
    let distances = (0..table.len())
        .map(|mask| agreements(table, mask))
        .map(|same| same.min(table.len() - same));
    distances.min().unwrap() as u32
}

/// The most variables that can be fixed in any way without changing the share of ones.
fn immunity(table: &[bool]) -> u32 {
    let ones =
        |keep: &dyn Fn(usize) -> bool| (0..table.len()).filter(|&x| table[x] && keep(x)).count();
    let leaks = |&fixed: &usize| {
        (0..table.len()).any(|values| {
            ones(&|x| (x ^ values) & fixed == 0) << fixed.count_ones() != ones(&|_| true)
        })
    };
    (1..table.len())
        .filter(leaks)
        .map(|fixed| fixed.count_ones() - 1)
        .min()
        .unwrap_or(table.len().ilog2())
}

fn compare(table: &[bool]) {
    let (spectrum, len) = (Spectrum::new(table).unwrap(), table.len());
    let values: Vec<i32> =
        (0..len).map(|mask| 2 * agreements(table, mask) as i32 - len as i32).collect();
    assert_eq!(spectrum.values(), values);
    assert_eq!(spectrum.nonlinearity(), distance_to_affine(table));
    assert_eq!(spectrum.is_balanced(), 2 * table.iter().filter(|&&bit| bit).count() == len);
    assert_eq!(spectrum.is_bent(), values.iter().all(|value| value.pow(2) == len as i32));
    assert_eq!(spectrum.correlation_immunity(), immunity(table), "{table:?}");
    assert_eq!(Spectrum::from_packed(&packed(table), len.ilog2()), Ok(spectrum));
}

#[test]
fn every_function_of_four_variables_and_random_larger_ones() {
    for len in [1, 2, 4, 8, 16] {
        (0..1_u32 << len)
            .for_each(|bits| compare(&(0..len).map(|x| bits >> x & 1 == 1).collect::<Vec<_>>()));
    }
    let mut random = Random::new();
    (5..=8).for_each(|variables| compare(&random.vec(1 << variables, Random::coin)));
    assert_eq!(Spectrum::new(&[false, true]).unwrap().values(), [0, 2]);
    checked("every Boolean function of up to 4 variables, and S-boxes, against counting");
}

#[test]
fn bochkarevs_vectors_are_bent() {
    for (len, index) in
        [4, 16, 64, 256].into_iter().flat_map(|len| (0..len).map(move |index| (len, index)))
    {
        let table: Vec<bool> =
            flat_spectrum_vector(len, index).unwrap().iter().map(|&x| x < 0).collect();
        assert!(Spectrum::new(&table).unwrap().is_bent());
    }
}

#[test]
fn sboxes_follow_their_components() {
    fn property(mut random: Random) {
        let (len, output_bits) = (2 << random.below(6), 1 + random.below(5) as u32);
        let table = random.vec(len, |random| random.below(1 << output_bits) as u32);
        let component =
            |b: usize| table.iter().map(|&y| parity(y as usize & b)).collect::<Vec<_>>();
        let sbox = Sbox::new(&table, output_bits).unwrap();
        assert_eq!(
            Some(sbox.nonlinearity()),
            (1..1 << output_bits).map(|b| distance_to_affine(&component(b))).min()
        );
        for (at, bias) in sbox.linear_approximation_table().unwrap().into_iter().enumerate() {
            let same = agreements(&component(at % (1 << output_bits)), at >> output_bits);
            assert_eq!(bias, same as i32 - len as i32 / 2);
        }
    }
    quickcheck(300, property as fn(Random));
    // On each side of the change from i16 to i32, one wrong entry away from the largest peak.
    for len in [1 << 14, 1 << 15, 1 << 16] {
        let nearly_linear: Vec<u32> = (0..len).map(|x| u32::from(parity(x) != (x == 7))).collect();
        assert_eq!(Sbox::new(&nearly_linear, 1).unwrap().nonlinearity(), 1);
        assert_eq!(Sbox::new(&vec![1; len], 1).unwrap().nonlinearity(), 0);
    }
}

#[test]
fn aes_and_present() {
    let times = |a: u8, b: u8| {
        (0..8).rev().fold(0_u8, |p, i| (p << 1) ^ (0x1b * (p >> 7)) ^ (a * (b >> i & 1)))
    };
    let inverse = |x| (0..=255).find(|&y| times(x, y) == 1).unwrap_or(0);
    let aes: Vec<u32> = (0..=255)
        .map(inverse)
        .map(|x| (0..5).fold(0x63, |y, r| y ^ x.rotate_left(r)).into())
        .collect();
    assert_eq!(aes[..3], [0x63, 0x7c, 0x77]);
    assert_eq!(Sbox::new(&aes, 8).unwrap().nonlinearity(), 112);
    assert_eq!(
        Sbox::new(&[12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2], 4)
            .unwrap()
            .nonlinearity(),
        4
    );
}

#[test]
fn bad_tables_are_named() {
    assert_eq!(Sbox::new(&[0; 6], 2), Err(Error::NotPowerOfTwo { len: 6 }));
    assert_eq!(Sbox::new(&[0, 4], 2), Err(Error::SboxEntry { index: 1, value: 4, output_bits: 2 }));
    for (refusal, limit) in [
        (Sbox::new(&[0; 256], 0).err(), "from 1 to 24"),
        (Sbox::new(&[0; 256], 32).err(), "from 1 to 24"),
        (Sbox::new(&vec![0; 1 << 21], 1).err(), "from 0 to 20"),
        (Sbox::new(&[0; 256], 24).unwrap().linear_approximation_table().err(), "from 1 to 26"),
        (Spectrum::from_packed(&[0], 31).err(), "from 0 to 30"),
        (Spectrum::from_packed(&[0], 7).err(), "must be 2"),
    ] {
        assert!(refusal.unwrap().to_string().contains(limit), "{refusal:?}");
    }
}
