//! What the generator makes of one size and ordering, as text.

use anyhow::{Result, ensure};
use quote::quote;
use wht_algebra::{Algorithm, Factorization, Ordering};
use wht_codegen::{Function, Program};

const MAX_LEN: usize = 1024;
/// A wider matrix does not fit a terminal.
const MAX_PRINTED_MATRIX: usize = 64;

/// One run of the generator.
pub struct Listing {
    /// The arguments that `wht!` would take.
    pub title: String,
    /// What the generator read.
    pub factorization: Factorization,
    /// What it made of that.
    pub program: Program,
}

impl Listing {
    /// The unscaled transform, or its transpose.
    ///
    /// # Errors
    /// If `wht!` would refuse these arguments.
    pub fn new(
        len: usize,
        ordering: Ordering,
        via: Option<Algorithm>,
        inverse: bool,
    ) -> Result<Self> {
        ensure!(len <= MAX_LEN, "{len} is over the {MAX_LEN} elements that wht! unrolls");
        let via = via.unwrap_or(Algorithm::default_for(ordering));
        let factor = if inverse { Factorization::transposed } else { Factorization::new };
        let factorization = factor(len, ordering, via)?;
        let direction = if inverse { ", inverse, norm = none" } else { "" };
        let title = format!("wht!({len}, {ordering}{direction}, via = {via})");
        Ok(Self { title, program: Program::lower(&factorization), factorization })
    }

    /// The factorization, the matrix, the operation count and the code.
    ///
    /// # Errors
    /// If the generator prints something that is not Rust.
    pub fn text(&self) -> Result<String> {
        let Self { title, factorization, program } = self;
        let matrix = match program.outputs.len() {
            ..=MAX_PRINTED_MATRIX => factorization.matrix()?.to_string(),
            _ => format!("  printed up to size {MAX_PRINTED_MATRIX}\n"),
        };
        let code = code(program.clone(), None, None)?;
        Ok(format!(
            "{title}\n\nFactorization (the rightmost factor acts first)\n  {factorization}\n\n\
             Matrix\n{matrix}\nOperations\n  {} additions and subtractions\n\nCode\n{code}",
            program.operations()
        ))
    }
}

/// The formatted function: generic, or a `const fn` of one primitive type.
///
/// # Errors
/// If the generator prints something that is not Rust.
pub fn code(program: Program, scale: Option<f64>, primitive: Option<&str>) -> Result<String> {
    let primitive = primitive.map(syn::parse_str).transpose()?;
    let item = Function { program, scale, crate_path: quote!(::wht) }.code(primitive.as_ref());
    Ok(prettyplease::unparse(&syn::parse2(item)?))
}
