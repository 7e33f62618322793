//! Validates the arguments against each other, and hands them to the generator.

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use syn::parse::{ParseStream, Parser};
use syn::{Error, Result};
use wht_algebra::internal::{Direction, log2};
use wht_algebra::{AlgebraError, Algorithm, Factorization};
use wht_codegen::{Function, Item, Program};

use crate::parse::{self, Arguments, Spanned};

/// Code grows as N·log2 N, and a plan is faster long before this size.
const MAX_ELEMENTS: usize = 1024;

pub fn expand(input: TokenStream) -> TokenStream {
    let mut tokens = input.into_iter();
    let is_end = |token: &TokenTree| matches!(token, TokenTree::Punct(p) if p.as_char() == ';');
    let crate_path = tokens.by_ref().take_while(|token| !is_end(token)).collect();
    let mut item = None;
    let parser = |input: ParseStream| {
        parse::head(input, &mut item)?;
        input.parse()
    };
    let function = parser
        .parse2(parse::flatten(tokens.collect()))
        .and_then(|arguments| function(&arguments, item.as_ref(), crate_path));
    match (function, item) {
        (Ok(function), None) => function.expression(),
        (Ok(function), Some(item)) => function.item(&item),
        (Err(error), None) => error.into_compile_error(),
        (Err(error), Some(Item { visibility, name, .. })) => {
            let error = error.into_compile_error();
            // The stand-in keeps each use of the function from adding an error of its own.
            quote!(#error #[allow(dead_code)] #visibility const fn #name<T>(x: T) -> T { x })
        }
    }
}

fn function(
    arguments: &Arguments,
    item: Option<&Item>,
    crate_path: TokenStream,
) -> Result<Function> {
    let elements = element_count(&arguments.sides)?;
    let direction = arguments.inverse.map_or(Direction::Forward, |()| Direction::Inverse);
    let line = |side: &Spanned<usize>| program(arguments, side.value, direction);
    let program = match &arguments.sides.value[..] {
        [rows, columns] => Program::grid(&line(rows)?, &line(columns)?),
        sides => line(&sides[0])?,
    };
    let scale = direction.scale(arguments.norm.unwrap_or_default(), elements);
    if let (Some(_), Some(primitive)) = (scale, item.and_then(|item| item.primitive.as_ref()))
        && primitive != "f32"
        && primitive != "f64"
    {
        let advice = format!(
            "this transform scales, which needs `f32` or `f64`, not `{primitive}`; \
             add `norm = none`, or use `Plan` for an exact quotient"
        );
        return Err(Error::new(primitive.span(), advice));
    }
    Ok(Function { program, scale, crate_path })
}

fn element_count(sides: &Spanned<Vec<Spanned<usize>>>) -> Result<usize> {
    let over_limit = |span| {
        let advice = format!("`wht!` unrolls at most {MAX_ELEMENTS} elements; use `Plan` for more");
        Error::new(span, advice)
    };
    for side in &sides.value {
        if side.value > MAX_ELEMENTS {
            return Err(over_limit(side.span));
        }
        log2(side.value).map_err(|error| Error::new(side.span, error))?;
    }
    let elements = sides.value.iter().map(|side| side.value).product();
    if elements > MAX_ELEMENTS {
        return Err(over_limit(sides.span));
    }
    Ok(elements)
}

fn program(arguments: &Arguments, len: usize, direction: Direction) -> Result<Program> {
    let ordering = arguments.ordering;
    let default = Spanned { value: Algorithm::default_for(ordering.value), span: ordering.span };
    let via = arguments.via.unwrap_or(default);
    let factor = match direction {
        Direction::Forward => Factorization::new,
        Direction::Inverse => Factorization::transposed,
    };
    match factor(len, ordering.value, via.value) {
        Ok(factorization) => Ok(Program::lower(&factorization)),
        Err(error @ AlgebraError::AlgorithmMismatch { .. }) => Err(Error::new(via.span, error)),
        Err(error) => Err(Error::new(ordering.span, error)),
    }
}
