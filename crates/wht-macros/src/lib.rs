//! The procedural macro behind `wht::wht!`: parse, validate, expand.

#![forbid(unsafe_code)]

mod expand;
mod parse;
#[cfg(test)]
mod tests;

use proc_macro::TokenStream;

/// Takes the path of the `wht` crate, a semicolon, and the arguments of `wht::wht!`.
#[proc_macro]
pub fn wht(input: TokenStream) -> TokenStream {
    expand::expand(input.into()).into()
}
