//! `cargo xtask show` and `cargo xtask pictures`.

use std::io::{ErrorKind, Write};

use anyhow::{Context, Result, bail};
use wht_algebra::{Algorithm, Ordering};
use xshell::Shell;
use xtask::listing::Listing;
use xtask::pictures::{flow_graph, walsh_functions};

pub fn run(size: &str, ordering: &str, mut options: &[&str]) -> Result<()> {
    let len =
        size.parse().with_context(|| format!("the size `{size}` is not a number such as 8"))?;
    let (mut via, mut inverse, mut svg) = (None, false, None);
    while !options.is_empty() {
        match options {
            ["--inverse", rest @ ..] => (inverse, options) = (true, rest),
            ["--via", name, rest @ ..] => (via, options) = (Some(algorithm(name)?), rest),
            ["--svg", file, rest @ ..] => (svg, options) = (Some(file), rest),
            _ => bail!(
                "expected `--via NAME`, `--inverse` or `--svg FILE`, not `{}`",
                options.join(" ")
            ),
        }
    }
    let listing = Listing::new(len, ordering.parse()?, via, inverse)?;
    if let Some(file) = svg {
        let picture = flow_graph(&listing.title, &listing.program);
        std::fs::write(file, picture).with_context(|| format!("cannot write {file}"))?;
    }
    match std::io::stdout().write_all(listing.text()?.as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

fn algorithm(name: &str) -> Result<Algorithm> {
    let names: Vec<String> = Algorithm::ALL.iter().map(Algorithm::to_string).collect();
    let index = names.iter().position(|known| known == name);
    Ok(Algorithm::ALL
        [index.with_context(|| format!("`--via` takes one of: {}", names.join(", ")))?])
}

pub fn pictures(shell: &Shell) -> Result<()> {
    for ordering in [Ordering::Hadamard, Ordering::Sequency, Ordering::Paley, Ordering::Kaczmarz] {
        let Listing { title, program, .. } = Listing::new(8, ordering, None, false)?;
        shell.write_file(format!("docs/img/flow-{ordering}.svg"), flow_graph(&title, &program))?;
    }
    Ok(shell.write_file("docs/img/walsh-functions.svg", walsh_functions(16))?)
}
