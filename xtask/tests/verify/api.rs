//! A listing of the public API, read from the source, so that a change to it shows in review.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Attribute, Fields, ImplItem, Item, TraitItem, Type, UseTree, Visibility, parse_quote};

fn items(path: &Path) -> Vec<Item> {
    if path.is_dir() {
        let files: BTreeSet<_> =
            path.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
        return files.iter().flat_map(|file| items(file)).collect();
    }
    syn::parse_file(&std::fs::read_to_string(path).unwrap()).unwrap().items
}

/// Replaces each call of a macro among the members of an `impl` by what it writes. Only macros
/// without parameters are used there.
fn expand_members(sources: &mut [Item]) {
    let body_of = |item: &Item| {
        let Item::Macro(item) = item else { return None };
        let TokenTree::Group(body) = item.mac.tokens.clone().into_iter().nth(3)? else {
            return None;
        };
        Some((item.ident.clone()?, body.stream()))
    };
    let bodies: Vec<_> = sources.iter().filter_map(body_of).collect();
    let expand = |member: ImplItem| {
        let ImplItem::Macro(call) = &member else { return vec![member] };
        let own = bodies.iter().find(|(name, _)| call.mac.path.is_ident(name));
        let Some((_, body)) = own.filter(|_| call.mac.tokens.is_empty()) else {
            return vec![member];
        };
        let members: syn::ItemImpl = parse_quote!(impl Any { #body });
        members.items
    };
    for item in sources {
        if let Item::Impl(item) = item {
            item.items = item.items.drain(..).flat_map(expand).collect();
        }
    }
}

/// The first `impl` among a macro's tokens that users would see, and the listing would not.
fn unlisted_impl(tokens: TokenStream, is_private: &dyn Fn(&str) -> bool) -> Option<String> {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    tokens.iter().enumerate().find_map(|(at, token)| match token {
        TokenTree::Group(group) => unlisted_impl(group.stream(), is_private),
        TokenTree::Ident(word) if word == "impl" => {
            let is_body = |token: &&TokenTree| token.to_string().starts_with('{');
            let head = tokens[at..].iter().take_while(|token| !is_body(token));
            let head: Vec<String> = head.map(ToString::to_string).collect();
            // As the type of an argument, it follows a colon or an ampersand.
            let is_item = at == 0 || !["&", ":"].contains(&&*tokens[at - 1].to_string());
            // The name of the trait and that of the type stand outside of all angle brackets.
            let mut depth = 0;
            let mut outer = head.iter().filter(|word| {
                depth += i32::from(*word == "<") - i32::from(*word == ">");
                depth == 0
            });
            (is_item && !outer.any(|word| is_private(word))).then(|| head.join(" "))
        }
        _ => None,
    })
}

fn is_public(visibility: &Visibility) -> bool {
    matches!(visibility, Visibility::Public(_))
}

/// Keeps the attributes that a caller depends on.
fn trim(attributes: &mut Vec<Attribute>) {
    let kept = ["cfg", "derive", "non_exhaustive"];
    attributes.retain(|attribute| kept.iter().any(|name| attribute.path().is_ident(name)));
}

fn used_names(tree: &UseTree) -> Vec<String> {
    match tree {
        UseTree::Path(path) => used_names(&path.tree),
        UseTree::Group(group) => group.items.iter().flat_map(used_names).collect(),
        other => vec![other.to_token_stream().to_string()],
    }
}

/// The file of a module that is exported from among the uses.
fn file_of(module: &str) -> Option<PathBuf> {
    let files = [".rs", "/mod.rs"].map(|end| format!("../crates/wht/src/uses/{module}{end}"));
    files.into_iter().map(PathBuf::from).find(|file| file.exists())
}

/// The paths that a module exports, and the names at their ends.
fn exports(module: Vec<Item>, path: &str, found: &mut BTreeSet<(String, String)>) {
    for item in module {
        let names = match item {
            Item::Use(item) if item.attrs.contains(&parse_quote!(#[cfg(wht_emulated)])) => continue,
            Item::Use(item) if is_public(&item.vis) => {
                let (modules, names): (Vec<_>, _) =
                    used_names(&item.tree).into_iter().partition(|name| file_of(name).is_some());
                for name in modules {
                    exports(items(&file_of(&name).unwrap()), &format!("{path}::{name}"), found);
                }
                names
            }
            Item::Fn(item) if is_public(&item.vis) => vec![item.sig.ident.to_string()],
            Item::Mod(item) if is_public(&item.vis) => {
                exports(item.content.unwrap().1, &format!("{path}::{}", item.ident), found);
                continue;
            }
            _ => continue,
        };
        found.extend(names.into_iter().map(|name| (format!("{path}::{name}"), name)));
    }
}

/// What a caller sees of an item, if anything.
fn outside(mut item: Item, is_exported: &dyn Fn(&syn::Ident) -> bool) -> Option<Item> {
    let names = |path: &syn::Path| is_exported(&path.segments.last().unwrap().ident);
    let (visible, attributes) = match &mut item {
        Item::Fn(item) => {
            item.block = parse_quote!({});
            (is_public(&item.vis) && is_exported(&item.sig.ident), &mut item.attrs)
        }
        Item::Struct(item) if is_exported(&item.ident) => {
            let public = item.fields.iter().filter(|field| is_public(&field.vis));
            item.fields = Fields::Named(parse_quote!({ #(#public),* }));
            (true, &mut item.attrs)
        }
        Item::Enum(item) => {
            item.variants.iter_mut().for_each(|variant| trim(&mut variant.attrs));
            (is_exported(&item.ident), &mut item.attrs)
        }
        Item::Trait(item) => {
            let is_hidden = |function: &syn::TraitItemFn| {
                function.attrs.contains(&parse_quote!(#[doc(hidden)]))
            };
            item.items
                .retain(|member| !matches!(member, TraitItem::Fn(function) if is_hidden(function)));
            for member in &mut item.items {
                if let TraitItem::Fn(function) = member {
                    trim(&mut function.attrs);
                    function.default = function.default.take().map(|_| parse_quote!({}));
                }
            }
            (is_exported(&item.ident), &mut item.attrs)
        }
        Item::Impl(item) => {
            item.items.retain_mut(|member| match member {
                ImplItem::Fn(function)
                    if function.attrs.contains(&parse_quote!(#[doc(hidden)])) =>
                {
                    false
                }
                ImplItem::Fn(function) => {
                    function.block = parse_quote!({});
                    trim(&mut function.attrs);
                    is_public(&function.vis)
                }
                ImplItem::Const(constant) => {
                    trim(&mut constant.attrs);
                    is_public(&constant.vis)
                }
                _ => true,
            });
            let of_exported_type = matches!(&*item.self_ty, Type::Path(own) if names(&own.path));
            let visible = item
                .trait_
                .as_ref()
                .map_or(!item.items.is_empty() && of_exported_type, |(path, _)| {
                    of_exported_type || names(path)
                });
            (visible, &mut item.attrs)
        }
        _ => return None,
    };
    trim(attributes);
    visible.then_some(item)
}

#[test]
fn public_api() {
    let mut found = BTreeSet::new();
    exports(items(Path::new("../crates/wht/src/lib.rs")), "wht", &mut found);
    let is_exported = |ident: &syn::Ident| found.iter().any(|(_, name)| ident == name);
    let mut sources: Vec<Item> = ["../crates/wht/src", "../crates/wht-algebra/src"]
        .map(Path::new)
        .into_iter()
        .flat_map(items)
        .collect();
    expand_members(&mut sources);
    let is_private = |name: &str| {
        let defines = |item: &Item| match item {
            Item::Trait(item) => item.ident == name && !is_exported(&item.ident),
            Item::Struct(item) => item.ident == name && !is_exported(&item.ident),
            Item::Enum(item) => item.ident == name && !is_exported(&item.ident),
            Item::Macro(item) => {
                item.mac.tokens.to_string().contains(&format!("enum {name} "))
                    && found.iter().all(|(_, exported)| exported != name)
            }
            _ => false,
        };
        sources.iter().any(defines)
    };
    for item in &sources {
        if let Item::Macro(item) = item
            && !item.mac.path.is_ident("inlined")
        {
            assert_eq!(unlisted_impl(item.mac.tokens.clone(), &is_private), None, "write it out");
        }
    }
    let is_private_trait = |path: &syn::Path| {
        let is_it =
            |item: &syn::ItemTrait| path.segments[0].ident == item.ident && !is_public(&item.vis);
        sources.iter().any(|item| matches!(item, Item::Trait(item) if is_it(item)))
    };
    let is_hidden = |item: &Item| match item {
        Item::Impl(item) => item.trait_.as_ref().is_some_and(|(path, _)| is_private_trait(path)),
        _ => false,
    };
    let visible = sources
        .iter()
        .filter(|item| !is_hidden(item))
        .cloned()
        .filter_map(|item| outside(item, &is_exported));
    let paths: String = found.iter().map(|(path, _)| format!("{path}\n")).collect();
    let manifest = std::fs::read_to_string("../crates/wht/Cargo.toml").unwrap();
    let features = manifest.split("\n\n").find(|table| table.starts_with("[features]")).unwrap();
    // With a line for each default feature, a new one only adds a line.
    let defaults = features.lines().find(|line| line.starts_with("default")).unwrap();
    let features = features.replace(defaults, &defaults.replace(", ", "]\ndefault = ["));
    // Items keep their places in the snapshot wherever their code moves, and new ones come last.
    let snapshot = std::fs::read_to_string("../snapshots/public_api.snap").unwrap();
    let place = |text: &String| {
        let starts = text.match_indices('\n').rev().map(|(end, _)| &text[..=end]);
        let whole_items = starts.filter(|start| start.ends_with("}\n") || start.ends_with(",\n"));
        whole_items.filter_map(|start| snapshot.find(&format!("\n{start}"))).next()
    };
    let mut items: Vec<_> =
        visible.map(|item| prettyplease::unparse(&parse_quote!(#item))).collect();
    items.sort_by_cached_key(|text| place(text).unwrap_or(usize::MAX));
    let listing = items.concat();
    crate::snapshots::snapshot("public_api", &format!("{features}\n\n{paths}\n{listing}"));
}
