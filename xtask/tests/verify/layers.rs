//! Each folder of the runtime imports only from those below it.

use std::path::Path;

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;

const SOURCE: &str = "../crates/wht/src";
const LAYERS: [&str; 6] = ["uses", "plan", "driver", "engine", "kernel", "simd"];

/// Each file under `path` as tokens, with the count of modules between it and the crate's root.
fn files(path: &Path, depth: usize) -> Vec<(TokenStream, usize)> {
    if path.is_file() {
        let tokens = std::fs::read_to_string(path).unwrap().parse().unwrap();
        return vec![(tokens, depth - usize::from(path.ends_with("mod.rs")))];
    }
    path.read_dir().unwrap().flat_map(|entry| files(&entry.unwrap().path(), depth + 1)).collect()
}

/// The names of the crate's root that these tokens reach, by `crate::` or by enough of `super::`.
fn reached_names(tokens: TokenStream, depth: usize) -> Vec<String> {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let (mut names, texts) = (Vec::new(), Vec::from_iter(tokens.iter().map(ToString::to_string)));
    for (at, token) in tokens.iter().enumerate() {
        if let TokenTree::Group(group) = token {
            names.extend(reached_names(group.stream(), depth));
        }
        let path: Vec<&String> = texts[..at].iter().rev().take(3 * depth).collect();
        let is_from = |word: &str, times: usize| {
            path.len() >= 3 * times && path.chunks(3).take(times).all(|s| s == [":", ":", word])
        };
        if is_from("crate", 1) || is_from("super", depth) {
            let items = texts[at].trim_matches(['{', '}']).split(',');
            let first_word = |item: &str| item.split(':').next().unwrap().trim().to_owned();
            names.extend(items.map(first_word).map(|word| word.split(' ').next().unwrap().into()));
        }
    }
    names
}

/// The layer that a name of the crate's root is, or is re-exported from.
fn layer_of(name: &str) -> Option<usize> {
    let root = std::fs::read_to_string(format!("{SOURCE}/lib.rs")).unwrap();
    let words = |item: &syn::Item| -> Vec<String> {
        let syn::Item::Use(item) = item else { return Vec::new() };
        let text = item.tree.to_token_stream().to_string();
        text.split(|c: char| !c.is_alphanumeric() && c != '_').map(Into::into).collect()
    };
    let items = syn::parse_file(&root).unwrap().items;
    let export = items.iter().map(words).find(|words| words.iter().any(|word| word == name));
    let origin = export.map(|words| words[0].clone()).unwrap_or_default();
    LAYERS.iter().position(|&layer| layer == name).or(LAYERS.iter().position(|&l| l == origin))
}

/// What a file of this layer reaches and may not.
fn forbidden(layer: usize, tokens: TokenStream, depth: usize) -> Vec<String> {
    let is_forbidden = |name: &String| {
        // What is built on plans knows nothing of kernels or vectors either.
        let is_too_low = LAYERS[layer] == "uses" && ["kernel", "simd"].contains(&name.as_str());
        is_too_low || name == "*" || layer_of(name).is_some_and(|other| other < layer)
    };
    reached_names(tokens, depth).into_iter().filter(is_forbidden).collect()
}

#[test]
fn no_folder_imports_from_one_above() {
    for (layer, name) in LAYERS.into_iter().enumerate() {
        for (tokens, depth) in files(&Path::new(SOURCE).join(name), 1) {
            let text = tokens.to_string();
            let passes_on = ["pub use crate ::", ") use crate ::"].map(|word| text.contains(word));
            assert_eq!(passes_on, [false; 2], "{name} re-exports from another folder");
            assert_eq!(forbidden(layer, tokens, depth), [""; 0], "{name} imports these");
        }
    }
}

#[test]
fn the_check_sees_each_way_to_name_a_higher_folder() {
    let engine = LAYERS.iter().position(|&layer| layer == "engine").unwrap();
    for (code, is_allowed) in [
        ("use crate::{Error, kernel::Pass, SimdLevel};", true),
        ("use super::plan;", true),
        ("use crate::plan::Plan;", false),
        ("fn f(_: crate::Plan<f32>) {}", false),
        ("use crate::{Error, Rotation as Other};", false),
        ("use crate::{scratch, uses::{kac}};", false),
        ("use super::super::plan;", false),
        ("use crate::*;", false),
    ] {
        assert_eq!(forbidden(engine, code.parse().unwrap(), 2).is_empty(), is_allowed, "{code}");
    }
}

#[test]
fn an_elements_hidden_items_do_not_clash_with_a_users() {
    trait Own {
        type Computed: Default;
        fn to_computed() -> u8 {
            7
        }
    }
    impl Own for f32 {
        type Computed = u8;
    }
    fn both<T: wht::Element + Own>() -> (T::Computed, u8) {
        (T::Computed::default(), T::to_computed())
    }
    assert_eq!(both::<f32>(), (0, 7));
}
