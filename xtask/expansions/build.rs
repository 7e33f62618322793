//! Lists the invocations of `wht!`. The macro itself expands them when the crate is compiled.

use std::fmt::Write;

const NAMED: [&str; 4] = ["hadamard", "sequency", "paley", "kaczmarz"];
const NORMS: [&str; 4] = ["backward", "ortho", "forward", "none"];
const DIRECTIONS: [&str; 2] = ["", ", inverse"];

fn main() {
    let mut symbolic = Vec::new();
    let mut numeric = Vec::new();
    for direction in DIRECTIONS {
        let unscaled =
            |size: &str, ordering: &str| format!("{size}, {ordering}{direction}, norm = none");
        for ordering in NAMED {
            symbolic.extend((0..=10).map(|bits| unscaled(&(1 << bits).to_string(), ordering)));
            symbolic.extend(
                ["[8, 4]", "[1, 8]", "[8, 8]", "[8, 16]", "[16, 16]", "[32, 8]"]
                    .map(|size| unscaled(size, ordering)),
            );
            symbolic.push(format!("[8, 4], {ordering}{direction}, norm = ortho"));
        }
        symbolic.extend(linear_orderings_of_8().map(|ordering| unscaled("8", &ordering)));
        for (ordering, via) in [
            ("natural", "good_ascending"),
            ("natural", "good_descending"),
            ("dyadic", "bespalov"),
            ("walsh", "direct_sequency"),
            ("kaczmarz", "kaczmarz"),
        ]
        .into_iter()
        .chain(NAMED.map(|ordering| (ordering, "reordered")))
        {
            symbolic
                .extend(["2", "8", "256"].map(|size| unscaled(size, ordering) + ", via = " + via));
        }
        let named = [1, 2, 8, 16, 32].into_iter().flat_map(|size| NAMED.map(|name| (size, name)));
        for (size, ordering) in named.chain([(8, "linear(1, 3, 7)"), (16, "linear(6, 9, 8, 5)")]) {
            numeric
                .extend(NORMS.map(|norm| format!("{size}, {ordering}{direction}, norm = {norm}")));
        }
    }
    symbolic.extend(numeric.iter().filter(|call| !call.ends_with("none")).cloned());
    let integer: Vec<String> =
        numeric.iter().filter(|call| call.ends_with("none")).cloned().collect();

    let mut code = table("SYMBOLIC", "Symbol", &symbolic);
    for (element, calls) in [
        ("f32", &numeric),
        ("f64", &numeric),
        ("i16", &integer),
        ("i32", &integer),
        ("i64", &integer),
    ] {
        code += &table(&element.to_uppercase(), element, calls);
    }
    std::fs::write(std::env::var("OUT_DIR").unwrap() + "/tables.rs", code).unwrap();
    println!("cargo::rerun-if-changed=build.rs");
}

fn linear_orderings_of_8() -> impl Iterator<Item = String> {
    let triples = (0..512).map(|bits| [bits & 7, bits >> 3 & 7, bits >> 6]);
    let independent =
        |&[a, b, c]: &[u32; 3]| ![a, b, c, a ^ b, a ^ c, b ^ c, a ^ b ^ c].contains(&0);
    triples.filter(independent).map(|[a, b, c]| format!("linear({a}, {b}, {c})"))
}

fn table(name: &str, element: &str, calls: &[String]) -> String {
    let mut code = format!(
        "/// The expansions on `{element}`.\npub static {name}: &[Expansion<{element}>] = &[\n"
    );
    for call in calls {
        let shape = if call.starts_with('[') { "grid" } else { "line" };
        writeln!(
            code,
            "Expansion {{ arguments: {call:?}, run: |x| {shape}(wht::wht!({call}), x) }},"
        )
        .unwrap();
    }
    code + "];\n"
}
