//! Prints a program as a Rust function.
//!
//! The body is one call a butterfly, all on one array. A `let` for each butterfly nests scopes
//! until rustc crashes at 1024 elements, and writing the operators out takes it over twenty times
//! as long to check.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use crate::{Butterfly, Program, Shape, schedule};

/// SIMD vectors keep their target features only in code that is inlined, so networks that can
/// fit the registers always are. Larger ones would swell the stack of a debug build.
const ALWAYS_INLINE_UP_TO: usize = 32;

/// From this size on, the array is stored after each pass. The compiler finds vectors by starting
/// from stores, and without them leaves such a network mostly scalar and up to 2.5 times as slow.
const PASSES_FROM: usize = 256;

/// The `inline` attribute among an item's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inline {
    /// There is none, so the printer chooses.
    Unstated,
    /// `#[inline(always)]`.
    Always,
    /// `#[inline]` or `#[inline(never)]`.
    Other,
}

/// The head of a named function.
#[derive(Clone, Debug)]
pub struct Item {
    /// Attributes and doc comments.
    pub attributes: TokenStream,
    /// What they say about inlining.
    pub inline: Inline,
    /// `pub`, another visibility, or nothing.
    pub visibility: TokenStream,
    /// Whether it is a `const fn`.
    pub is_const: bool,
    /// The function's name.
    pub name: Ident,
    /// The one primitive type that it takes, or `None` to be generic.
    pub primitive: Option<Ident>,
}

/// A program with all that it takes to print it.
#[derive(Clone, Debug)]
pub struct Function {
    /// The additions and subtractions.
    pub program: Program,
    /// What each output is multiplied by.
    pub scale: Option<f64>,
    /// The path of the `wht` crate, where the `Scale` trait lives.
    pub crate_path: TokenStream,
}

impl Function {
    /// An expression whose value is the generic function.
    pub fn expression(&self) -> TokenStream {
        let item = self.item(&Item {
            attributes: quote!(),
            inline: Inline::Unstated,
            visibility: quote!(),
            is_const: false,
            name: format_ident!("transform"),
            primitive: None,
        });
        quote!({ #item transform })
    }

    /// The function as an item.
    pub fn item(&self, item: &Item) -> TokenStream {
        let Item { attributes, visibility, name, .. } = item;
        let style = Style::new(self, item);
        let Style { constness, generics, element, bounds, .. } = &style;
        let inline = (item.inline == Inline::Unstated).then_some(&style.inline);
        let count = format!(" {} additions and subtractions.", self.program.operations());
        let (array, as_slots) = match self.program.shape {
            Shape::Line(len) => {
                let len = number(len);
                (quote!([#element; #len]), quote!(as_mut_slice))
            }
            Shape::Grid { rows, columns } => {
                let (rows, columns) = (number(rows), number(columns));
                (quote!([[#element; #columns]; #rows]), quote!(as_flattened_mut))
            }
        };
        let (mut helpers, mut statements) = (quote!(), quote!());
        if !self.program.butterflies.is_empty() {
            helpers.extend(style.butterfly());
            statements.extend(self.butterflies());
        }
        if let Some(factor) = self.scale {
            helpers.extend(style.scale(factor));
            let slots = (0..self.program.outputs.len()).map(number);
            statements.extend(quote!(#(scale(x, #slots);)*));
        }
        let (mutable, borrow) = (!statements.is_empty())
            .then(|| (quote!(mut), quote!(let x = input.#as_slots();)))
            .unzip();
        let result = self.result();
        quote! {
            #attributes
            #[doc = ""]
            #[doc = #count]
            #inline
            #visibility #constness fn #name #generics(#mutable input: #array) -> #array #bounds {
                #helpers
                #borrow
                #statements
                #result
            }
        }
    }

    fn butterflies(&self) -> TokenStream {
        let call = |&Butterfly { a, b }: &Butterfly| {
            let (a, b) = (number(a), number(b));
            quote!(butterfly(x, #a, #b);)
        };
        let (butterflies, slots) = (&self.program.butterflies, self.program.outputs.len());
        if slots < PASSES_FROM {
            return butterflies.iter().map(call).collect();
        }
        let stored = |pass: &Vec<Butterfly>| {
            let calls = pass.iter().map(call);
            quote!(#(#calls)* ::core::hint::black_box(&mut *x);)
        };
        schedule::passes(butterflies, slots).iter().map(stored).collect()
    }

    /// The outputs, each moved from its slot.
    fn result(&self) -> TokenStream {
        let outputs = &self.program.outputs;
        if outputs.is_sorted() {
            return quote!(input);
        }
        let (slots, outputs) = (self.array(0..outputs.len()), self.array(outputs.iter().copied()));
        quote!(let #slots = input; #outputs)
    }

    /// The names of these slots in the program's shape, as a pattern or an expression.
    fn array(&self, slots: impl Iterator<Item = usize>) -> TokenStream {
        let names: Vec<Ident> = slots.map(|slot| format_ident!("x{slot}")).collect();
        match self.program.shape {
            Shape::Line(_) => quote!([#(#names),*]),
            Shape::Grid { columns, .. } => {
                let rows = names.chunks(columns).map(|row| quote!([#(#row),*]));
                quote!([#(#rows),*])
            }
        }
    }
}

/// What the function and its two helpers have in common.
struct Style<'a> {
    primitive: Option<&'a Ident>,
    crate_path: &'a TokenStream,
    inline: TokenStream,
    constness: Option<TokenStream>,
    generics: Option<TokenStream>,
    element: TokenStream,
    bounds: Option<TokenStream>,
}

impl<'a> Style<'a> {
    fn new(function: &'a Function, item: &'a Item) -> Self {
        let (primitive, crate_path) = (item.primitive.as_ref(), &function.crate_path);
        let is_small = function.program.outputs.len() <= ALWAYS_INLINE_UP_TO;
        let always = is_small || item.inline == Inline::Always;
        let scale = function.scale.map(|_| quote!(+ #crate_path::Scale));
        let bounds = quote! {
            where T: ::core::clone::Clone
                + ::core::ops::Add<Output = T>
                + ::core::ops::Sub<Output = T>
                #scale
        };
        Self {
            primitive,
            crate_path,
            inline: if always { quote!(#[inline(always)]) } else { quote!(#[inline]) },
            constness: item.is_const.then(|| quote!(const)),
            generics: primitive.is_none().then(|| quote!(<T>)),
            element: primitive.map_or(quote!(T), |name| quote!(#name)),
            bounds: primitive.is_none().then_some(bounds),
        }
    }

    fn helper(&self, name: TokenStream, slots: TokenStream, body: TokenStream) -> TokenStream {
        let Self { inline, constness, generics, element, bounds, .. } = self;
        quote!(#inline #constness fn #name #generics(x: &mut [#element], #slots) #bounds { #body })
    }

    fn butterfly(&self) -> TokenStream {
        let clone = self.primitive.is_none().then(|| quote!(.clone()));
        let body = quote! {
            let (left, right) = (x[a] #clone, x[b] #clone);
            x[a] = left #clone + right #clone;
            x[b] = left - right;
        };
        self.helper(quote!(butterfly), quote!(a: usize, b: usize), body)
    }

    fn scale(&self, factor: f64) -> TokenStream {
        let crate_path = self.crate_path;
        // Bits, because lints take a decimal such as 0.7071… for a mistyped constant.
        let wide = hex(factor.to_bits());
        let narrow = hex((factor as f32).to_bits().into());
        let body = match self.primitive {
            Some(name) if name == "f32" => quote!(x[a] *= f32::from_bits(#narrow);),
            Some(_) => quote!(x[a] *= f64::from_bits(#wide);),
            None => quote!(x[a] = #crate_path::Scale::scale(x[a].clone(), f64::from_bits(#wide));),
        };
        let says = format!(" Multiplies by {factor}.");
        let helper = self.helper(quote!(scale), quote!(a: usize), body);
        quote!(#[doc = #says] #helper)
    }
}

fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

fn hex(bits: u64) -> Literal {
    format!("{bits:#x}").parse().expect("hexadecimal digits are a literal")
}
