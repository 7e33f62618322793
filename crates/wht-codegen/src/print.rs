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

/// From this size on, a grid is stored between its rows and its columns, for the same reason. It is
/// moved there and back, as the compiler then keeps each half in registers.
const ROWS_STORED_FROM: usize = 64;

/// The `inline` attribute among an item's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inline {
    /// There is none, so the printer chooses.
    Unstated,
    /// `#[inline(always)]`.
    Always,
    /// There is none, but `#[target_feature]`, which rules out `#[inline(always)]`.
    TargetFeature,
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
        let module = self.module(&Style::new(self, false, None, false));
        quote!({ #module unrolled::transform })
    }

    /// A named function that calls the generated one.
    pub fn item(&self, item: &Item) -> TokenStream {
        let Item { attributes, inline, visibility, is_const, name, primitive } = item;
        let always = matches!(inline, Inline::Always | Inline::TargetFeature);
        let style = Style::new(self, *is_const, primitive.as_ref(), always);
        let own_inline = match inline {
            Inline::Unstated => Some(style.inline.clone()),
            Inline::TargetFeature => Some(quote!(#[inline])),
            Inline::Always | Inline::Other => None,
        };
        // Its one call must not be another, which would lose a caller's target features.
        let module =
            self.module(&Style { outer_inline: quote!(#[inline(always)]), ..style.clone() });
        // These two names share the caller's scope, where a constant or an `impl<T>` would clash.
        let Style { constness, generics, element, bounds, .. } =
            style.generic_over(quote!(WhtElement));
        let (array, count) = (self.array_type(&element), self.count());
        quote! {
            #attributes
            #[doc = ""]
            #[doc = #count]
            #own_inline
            #visibility #constness fn #name #generics(wht_input: #array) -> #array #bounds {
                #module
                unrolled::transform(wht_input)
            }
        }
    }

    /// The generated function, `transform`: generic, or a `const fn` of one primitive type.
    pub fn code(&self, primitive: Option<&Ident>) -> TokenStream {
        self.transform(&Style::new(self, primitive.is_some(), primitive, false), quote!())
    }

    /// Nothing of the caller's is in scope in a module. Elsewhere, a pattern such as `a` or `x0`
    /// would mean the caller's constant of that name.
    fn module(&self, style: &Style) -> TokenStream {
        let transform = self.transform(style, quote!(pub(super)));
        quote!(mod unrolled { #transform })
    }

    fn count(&self) -> String {
        format!(" {} additions and subtractions.", self.program.operations())
    }

    fn array_type(&self, element: &TokenStream) -> TokenStream {
        match self.program.shape {
            Shape::Line(len) => {
                let len = number(len);
                quote!([#element; #len])
            }
            Shape::Grid { rows, columns } => {
                let (rows, columns) = (number(rows), number(columns));
                quote!([[#element; #columns]; #rows])
            }
        }
    }

    fn transform(&self, style: &Style, visibility: TokenStream) -> TokenStream {
        let Style { outer_inline, constness, generics, element, bounds, .. } = style;
        let (array, count) = (self.array_type(element), self.count());
        let as_slots = match self.program.shape {
            Shape::Line(_) => quote!(as_mut_slice),
            Shape::Grid { .. } => quote!(as_flattened_mut),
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
            #[doc = ""]
            #[doc = #count]
            #outer_inline
            #visibility #constness fn transform #generics(#mutable input: #array) -> #array #bounds {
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
        if let Shape::Grid { rows: 2.., columns: columns @ 2.. } = self.program.shape
            && (ROWS_STORED_FROM..PASSES_FROM).contains(&slots)
        {
            let (across, down) = butterflies.split_at(slots / 2 * columns.ilog2() as usize);
            let (across, down) = (across.iter().map(call), down.iter().map(call));
            return quote! {
                #(#across)*
                let rows = input;
                ::core::hint::black_box(&rows);
                let mut input = rows;
                let x = input.as_flattened_mut();
                #(#down)*
            };
        }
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
#[derive(Clone)]
struct Style<'a> {
    primitive: Option<&'a Ident>,
    crate_path: &'a TokenStream,
    scales: bool,
    inline: TokenStream,
    outer_inline: TokenStream,
    constness: Option<TokenStream>,
    generics: Option<TokenStream>,
    element: TokenStream,
    bounds: Option<TokenStream>,
}

impl<'a> Style<'a> {
    fn new(
        function: &'a Function,
        is_const: bool,
        primitive: Option<&'a Ident>,
        always: bool,
    ) -> Self {
        let always = always || function.program.outputs.len() <= ALWAYS_INLINE_UP_TO;
        let inline = if always { quote!(#[inline(always)]) } else { quote!(#[inline]) };
        let style = Self {
            primitive,
            crate_path: &function.crate_path,
            scales: function.scale.is_some(),
            outer_inline: inline.clone(),
            inline,
            constness: is_const.then(|| quote!(const)),
            generics: None,
            element: quote!(#primitive),
            bounds: None,
        };
        style.generic_over(quote!(T))
    }

    /// Names the type parameter, if there is one.
    fn generic_over(self, element: TokenStream) -> Self {
        if self.primitive.is_some() {
            return self;
        }
        let crate_path = self.crate_path;
        let scale = self.scales.then(|| quote!(+ #crate_path::Scale));
        let bounds = quote! {
            where #element: ::core::clone::Clone
                + ::core::ops::Add<Output = #element>
                + ::core::ops::Sub<Output = #element>
                #scale
        };
        Self { generics: Some(quote!(<#element>)), bounds: Some(bounds), element, ..self }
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
