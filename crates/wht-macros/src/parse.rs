//! Reads the macro's arguments, and keeps their spans for errors.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Error, Ident, LitInt, Meta, Result, Token, Visibility, token};
use wht_algebra::{AlgebraError, Algorithm, BitMatrix, Norm, Ordering};
use wht_codegen::{Inline, Item};

const PRIMITIVES: [&str; 14] = [
    "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64", "u128",
    "usize",
];
const NORMS: [(&str, Norm); 4] = [
    ("backward", Norm::Backward),
    ("ortho", Norm::Ortho),
    ("forward", Norm::Forward),
    ("none", Norm::None),
];

/// A value and the token that gave it.
#[derive(Clone, Copy)]
pub struct Spanned<T> {
    pub value: T,
    pub span: Span,
}

pub struct Arguments {
    /// One length, or the rows and the columns.
    pub sides: Spanned<Vec<Spanned<usize>>>,
    pub ordering: Spanned<Ordering>,
    pub inverse: Option<()>,
    pub norm: Option<Norm>,
    pub via: Option<Spanned<Algorithm>>,
}

/// Opens the invisible groups in which `macro_rules!` hands on a fragment.
pub fn flatten(tokens: TokenStream) -> TokenStream {
    let open = |token| match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => flatten(group.stream()),
        TokenTree::Group(group) => {
            let mut flat = Group::new(group.delimiter(), flatten(group.stream()));
            flat.set_span(group.span());
            flat.into_token_stream()
        }
        other => other.into(),
    };
    tokens.into_iter().map(open).collect()
}

/// Reads `#[attributes] pub const fn name<i32>,` into `item`, as far as it is valid.
pub fn head(input: ParseStream, item: &mut Option<Item>) -> Result<()> {
    if !(input.peek(Token![#]) || input.peek(Token![pub]) || is_at_keywords(input)) {
        return Ok(());
    }
    let attributes = input.call(Attribute::parse_outer)?;
    let visibility: Visibility = input.parse()?;
    let constness: Option<Token![const]> = input.parse()?;
    expect::<Token![fn]>(input, "expected `fn`, as in `wht!(pub fn walsh8, 8, sequency)`")?;
    let name: Ident = expect(input, "expected the function's name, as in `fn walsh8`")?;
    let item = item.insert(Item {
        inline: inlining(&attributes),
        attributes: quote!(#(#attributes)*),
        visibility: visibility.into_token_stream(),
        is_const: constness.is_some(),
        name,
        primitive: None,
    });
    if input.parse::<Option<Token![<]>>()?.is_some() {
        let advice = "expected a primitive number type, such as `<i32>` or `<f32>`; \
                      leave it out for a function that is generic";
        let primitive: Ident = expect(input, advice)?;
        if !PRIMITIVES.iter().any(|name| primitive == name) {
            return Err(Error::new(primitive.span(), advice));
        }
        item.primitive = Some(primitive);
        expect::<Token![>]>(input, "expected `>` after the one type")?;
    } else if item.is_const {
        let advice = format!("a `const fn` cannot be generic; write `{}<i32>`", item.name);
        return Err(Error::new(item.name.span(), advice));
    }
    expect::<Token![,]>(input, "expected a comma and a size, as in `fn walsh8, 8, sequency`")?;
    Ok(())
}

fn is_at_keywords(input: ParseStream) -> bool {
    input.peek(Token![const]) || input.peek(Token![fn])
}

fn inlining(attributes: &[Attribute]) -> Inline {
    let enables_features = |attribute: &Attribute| match &attribute.meta {
        Meta::List(list) if list.path.is_ident("cfg_attr") => {
            let tokens: Vec<_> = list.tokens.clone().into_iter().collect();
            tokens.windows(2).any(|pair| {
                matches!(pair, [TokenTree::Ident(name), TokenTree::Group(_)] if name == "target_feature")
            })
        }
        other => other.path().is_ident("target_feature"),
    };
    let implied = attributes.iter().any(enables_features).then_some(Inline::TargetFeature);
    attributes.iter().find_map(inline).or(implied).unwrap_or(Inline::Unstated)
}

fn inline(attribute: &Attribute) -> Option<Inline> {
    attribute.path().is_ident("inline").then(|| match &attribute.meta {
        Meta::List(list) if list.tokens.to_string() == "always" => Inline::Always,
        _ => Inline::Other,
    })
}

impl Parse for Arguments {
    fn parse(input: ParseStream) -> Result<Self> {
        let sides = sides(input)?;
        if input.is_empty() {
            let advice = "an ordering must follow the size, as in `wht!(8, sequency)`";
            return Err(Error::new(sides.span, advice));
        }
        expect::<Token![,]>(input, "expected a comma; the size is one literal, such as `8`")?;
        let ordering = ordering(input)?;
        let mut arguments = Self { sides, ordering, inverse: None, norm: None, via: None };
        while !input.is_empty() {
            expect::<Token![,]>(input, "expected a comma before the next option")?;
            if !input.is_empty() {
                arguments.option(input)?;
            }
        }
        Ok(arguments)
    }
}

impl Arguments {
    fn option(&mut self, input: ParseStream) -> Result<()> {
        let advice = "unknown option; use `inverse`, `norm = ...` or `via = ...`";
        let name = word(input, advice)?;
        let is_repeated = if name == "inverse" {
            self.inverse.replace(()).is_some()
        } else if name == "norm" {
            let norms = NORMS.map(|(name, norm)| (name.to_owned(), norm));
            self.norm.replace(choice(input, &name, &norms)?.value).is_some()
        } else if name == "via" {
            let algorithms: Vec<_> = Algorithm::ALL.iter().map(|&a| (a.to_string(), a)).collect();
            self.via.replace(choice(input, &name, &algorithms)?).is_some()
        } else {
            return Err(Error::new(name.span(), advice));
        };
        if is_repeated {
            return Err(Error::new(name.span(), format!("`{name}` is given twice; remove one")));
        }
        Ok(())
    }
}

fn sides(input: ParseStream) -> Result<Spanned<Vec<Spanned<usize>>>> {
    let advice = "expected a size as a literal, such as `8` or `[8, 4]`; \
                  for a size that is a constant or is known only at run time, use `Plan`";
    if !input.peek(token::Bracket) {
        let len = integer(input, advice)?;
        return Ok(Spanned { value: vec![len], span: len.span });
    }
    let content;
    let span = syn::bracketed!(content in input).span.join();
    let value = integers(&content, advice)?;
    if value.len() != 2 {
        return Err(Error::new(span, "a 2-D size is `[rows, columns]`, such as `[8, 4]`"));
    }
    Ok(Spanned { value, span })
}

fn ordering(input: ParseStream) -> Result<Spanned<Ordering>> {
    let name = word(input, &AlgebraError::UnknownOrdering.to_string())?;
    let span = name.span();
    if name != "linear" {
        let value = name.to_string().parse().map_err(|error| Error::new(span, error))?;
        return Ok(Spanned { value, span });
    }
    let advice = "expected row masks as literals, as in `linear(0b001, 0b011, 0b111)`";
    if !input.peek(token::Paren) {
        return Err(Error::new(span, advice));
    }
    let content;
    syn::parenthesized!(content in input);
    let masks = integers(&content, advice)?;
    let narrow = |mask: &Spanned<usize>| {
        u32::try_from(mask.value).map_err(|_| Error::new(mask.span, "a mask has at most 32 bits"))
    };
    match BitMatrix::from_rows(&masks.iter().map(narrow).collect::<Result<Vec<_>>>()?) {
        Ok(matrix) => Ok(Spanned { value: Ordering::Linear(matrix), span }),
        Err(error @ (AlgebraError::Singular { row } | AlgebraError::MaskTooWide { row, .. })) => {
            Err(Error::new(masks[row].span, error))
        }
        Err(error) => Err(Error::new(span, error)),
    }
}

/// Reads `= name` after an option.
fn choice<T: Copy>(
    input: ParseStream,
    option: &Ident,
    choices: &[(String, T)],
) -> Result<Spanned<T>> {
    let names: Vec<&str> = choices.iter().map(|(name, _)| name.as_str()).collect();
    let advice = format!("`{option} =` takes one of: {}", names.join(", "));
    if input.parse::<Token![=]>().is_err() || input.is_empty() {
        return Err(Error::new(option.span(), advice));
    }
    let name = word(input, &advice)?;
    match choices.iter().find(|(choice, _)| name == choice) {
        Some(&(_, value)) => Ok(Spanned { value, span: name.span() }),
        None => Err(Error::new(name.span(), advice)),
    }
}

fn integers(input: ParseStream, advice: &str) -> Result<Vec<Spanned<usize>>> {
    let mut values = Vec::new();
    while !input.is_empty() {
        values.push(integer(input, advice)?);
        if !input.is_empty() {
            expect::<Token![,]>(input, advice)?;
        }
    }
    Ok(values)
}

fn integer(input: ParseStream, advice: &str) -> Result<Spanned<usize>> {
    let first_token = input.span();
    let literal: LitInt = expect(input, advice)?;
    let span = literal.span();
    if literal.base10_digits().starts_with('-') {
        // Only some compilers can join the sign's span with that of the digits.
        return Err(Error::new(first_token, advice));
    }
    // A number too large to parse is over every limit, and is reported as that.
    Ok(Spanned { value: literal.base10_parse().unwrap_or(usize::MAX), span })
}

fn word(input: ParseStream, advice: &str) -> Result<Ident> {
    let span = input.span();
    Ident::parse_any(input).map_err(|_| Error::new(span, advice))
}

fn expect<T: Parse>(input: ParseStream, advice: &str) -> Result<T> {
    let span = input.span();
    input.parse().map_err(|_| Error::new(span, advice))
}
