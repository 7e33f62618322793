//! Digests of the stored formats: the bits of float results, and of the rotations.

use std::fmt::Write;

use half::{bf16, f16};
use num_complex::Complex;
use wht::{
    BitMatrix, BlockRotation, Error, Float, KacRotation, KroneckerPlan, Norm, Ordering, Plan,
    Rotation, SimdLevel, Transform, wht,
};

/// The level `cap`, which this processor must have, and then a digest on each line.
///
/// # Errors
/// If the library refuses a call, which it must not.
pub fn report(cap: SimdLevel) -> Result<String, Error> {
    let mut report = format!("{}\n", Plan::<f32>::builder(8).max_simd(cap).build()?.simd());
    floats(&mut report, cap, "f32", |x| x as f32)?;
    floats(&mut report, cap, "f64", |x| x)?;
    plans(&mut report, cap, "i16", Norm::None, |x| (x * 3e4) as i16, real)?;
    plans(&mut report, cap, "i32", Norm::None, |x| (x * 2e9) as i32, real)?;
    plans(&mut report, cap, "i64", Norm::None, |x| (x * 2e10) as i64, |x| [x as f64])?;
    let mut digest = Digest::default();
    digest.add(
        wht!(32, sequency, norm = ortho)(std::array::from_fn(|at| input(at) as f32)).map(f64::from),
    );
    digest.write(&mut report, "f32 wht!");
    kac(&mut report, cap, "f32", |x| x as f32)?;
    kac(&mut report, cap, "f64", |x| x)?;
    // The cube reaches the subnormals.
    plans(&mut report, cap, "f16", Norm::Ortho, |x| f16::from_f32((x * x * x) as f32), real)?;
    plans(&mut report, cap, "bf16", Norm::Ortho, |x| bf16::from_f32(x as f32), real)?;
    columns(&mut report, cap)?;
    let complex = |x: f64| Complex::new(x, x * x - 0.5);
    let single = |x| Complex::new(complex(x).re as f32, complex(x).im as f32);
    plans(&mut report, cap, "complex f32", Norm::Ortho, single, |z| [z.re, z.im].map(f64::from))?;
    plans(&mut report, cap, "complex f64", Norm::Ortho, complex, |z| [z.re, z.im])?;
    padded_kac(&mut report, cap, "f32", |x| x as f32)?;
    padded_kac(&mut report, cap, "f64", |x| x)?;
    blocks(&mut report, cap, "f32", |x| x as f32)?;
    blocks(&mut report, cap, "f64", |x| x)?;
    blocks(&mut report, cap, "bf16", |x| bf16::from_f32(x as f32))?;
    Ok(report)
}

fn blocks<T: Float + Into<f64>>(
    report: &mut String,
    cap: SimdLevel,
    name: &str,
    narrow: fn(f64) -> T,
) -> Result<(), Error> {
    for (dim, block, seed) in [(6, 2, 0), (96, 32, 1), (768, 128, 2), (3072, 1024, u64::MAX)] {
        let mut digest = Digest::default();
        digest.of_map(&BlockRotation::new(dim, block, seed)?.__capped(cap)?, cap, narrow)?;
        digest.write(report, &format!("{name} block rotation {dim} {block} {seed}"));
    }
    Ok(())
}

fn kac<T: Float + Into<f64>>(
    report: &mut String,
    cap: SimdLevel,
    name: &str,
    narrow: fn(f64) -> T,
) -> Result<(), Error> {
    for (dim, seed) in [(1, 0), (6, 1), (128, 2), (1000, 3), (1024, 4), (1536, u64::MAX)] {
        let rotation = KacRotation::new(dim, seed)?.__capped(cap)?;
        let mut digest = Digest::default();
        digest.of_map(&rotation, cap, narrow)?;
        digest.write(report, &format!("{name} kac {dim} {seed}"));
    }
    Ok(())
}

fn padded_kac<T: Float + Into<f64>>(
    report: &mut String,
    cap: SimdLevel,
    name: &str,
    narrow: fn(f64) -> T,
) -> Result<(), Error> {
    for (dim, unpadded) in [(128, 100), (256, 240), (1024, 1000), (96, 48)] {
        let rotation = KacRotation::new(dim, 5)?.unpadded(unpadded)?.__capped(cap)?;
        let mut digest = Digest::default();
        digest.of_map(&rotation, cap, narrow)?;
        digest.write(report, &format!("{name} kac {dim} 5 unpadded {unpadded}"));
    }
    Ok(())
}

fn real(x: impl Into<f64>) -> [f64; 1] {
    [x.into()]
}

fn columns(report: &mut String, cap: SimdLevel) -> Result<(), Error> {
    let mut digest = Digest::default();
    for len in [8, 128] {
        let plan = Plan::builder(len).ordering(Ordering::Sequency).max_simd(cap).build()?;
        for shape in [2, 3, 4, 7, 16, 40].map(|count| [3, len, count]) {
            let forward = |x: &mut [f32]| plan.forward_axis(x, &shape, 1);
            let inverse = |x: &mut [f32]| plan.inverse_axis(x, &shape, 1);
            digest.both_ways(shape.iter().product(), |x| x as f32, real, forward, inverse)?;
        }
    }
    digest.write(report, "f32 columns");
    Ok(())
}

fn floats<T: Float + Into<f64>>(
    report: &mut String,
    cap: SimdLevel,
    name: &str,
    narrow: fn(f64) -> T,
) -> Result<(), Error> {
    plans(report, cap, name, Norm::Ortho, narrow, real)?;
    for (dim, seed) in
        [(1, 0), (3, 1), (768, 0), (1000, u64::MAX), (1024, 42), (1536, 7), (10944, 2)]
    {
        let rotation = Rotation::new(dim, seed)?.__capped(cap)?;
        let mut digest = Digest::default();
        digest.of_map(&rotation, cap, narrow)?;
        digest.write(report, &format!("{name} rotation {dim} {seed}"));
    }
    let mut digest = Digest::default();
    for len in [12, 40, 768, 28 * 512] {
        let plan = KroneckerPlan::new(len, Norm::Ortho)?.__capped(cap)?;
        digest.of_map(&plan, cap, narrow)?;
    }
    digest.write(report, &format!("{name} kronecker"));
    Ok(())
}

fn plans<T: wht::Element, const PARTS: usize>(
    report: &mut String,
    cap: SimdLevel,
    name: &str,
    norm: Norm,
    narrow: impl Fn(f64) -> T + Copy,
    widen: fn(T) -> [f64; PARTS],
) -> Result<(), Error> {
    for label in ["hadamard", "sequency", "paley", "kaczmarz", "linear"] {
        let mut digest = Digest::default();
        for bits in (0..=14).chain([18]) {
            let triangle: Vec<u32> = (0..bits).map(|row| (2 << ((row + 2) % bits)) - 1).collect();
            let ordering =
                label.parse().unwrap_or(Ordering::Linear(BitMatrix::from_rows(&triangle)?));
            let plan =
                Plan::builder(1 << bits).ordering(ordering).norm(norm).max_simd(cap).build()?;
            let len = if bits < 10 { 35 << bits } else { 1 << bits };
            digest.both_ways(len, narrow, widen, |x| plan.forward(x), |x| plan.inverse(x))?;
        }
        digest.write(report, &format!("{name} {label}"));
    }
    Ok(())
}

/// A number in (-1, 1) with a full significand.
fn input(at: usize) -> f64 {
    let mixed = (at as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 29).wrapping_mul(0xd1b5_4a32_d192_ed03) as i64 as f64 / 2_f64.powi(63)
}

/// FNV-1a.
struct Digest(u64);

impl Default for Digest {
    fn default() -> Self {
        Self(0xcbf2_9ce4_8422_2325)
    }
}

impl Digest {
    fn add(&mut self, values: impl IntoIterator<Item = f64>) {
        for byte in values.into_iter().flat_map(f64::to_le_bytes) {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
    }

    fn both_ways<T, const PARTS: usize>(
        &mut self,
        len: usize,
        narrow: impl Fn(f64) -> T + Copy,
        widen: fn(T) -> [f64; PARTS],
        forward: impl Fn(&mut [T]) -> Result<(), Error>,
        inverse: impl Fn(&mut [T]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        for transform in [&forward as &dyn Fn(&mut [T]) -> _, &inverse] {
            let mut data: Vec<T> = (0..len).map(input).map(narrow).collect();
            transform(&mut data)?;
            self.add(data.into_iter().flat_map(widen));
        }
        Ok(())
    }

    /// One row each way, of a map that must run on this level.
    fn of_map<T: Float + Into<f64>>(
        &mut self,
        map: &impl Transform<T>,
        level: SimdLevel,
        narrow: fn(f64) -> T,
    ) -> Result<(), Error> {
        assert_eq!(map.__simd(), level);
        self.both_ways(map.row_len(), narrow, real, |x| map.forward(x), |x| map.inverse(x))
    }

    fn write(&self, report: &mut String, label: &str) {
        writeln!(report, "{:016x} {label}", self.0).expect("a string takes any text");
    }
}
