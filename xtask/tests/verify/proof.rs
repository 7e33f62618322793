//! The generated code, run on symbols. What holds for symbols holds for every input.

use std::collections::{HashMap, HashSet};

use wht::algebra::{Algorithm, Factorization};
use wht::{Norm, Ordering, Scale};
use wht_codegen::Program;
use wht_expansions::{Node, SYMBOLIC, Symbol};
use xtask::definition::{Definition, scale};

use crate::support::{NAMED, NORMS, Random, checked};

/// What the arguments of a `wht!` ask for, read without the macro's parser.
pub struct Request {
    /// A line is a grid with one row.
    pub shape: [usize; 2],
    pub ordering: Ordering,
    pub inverse: bool,
    pub norm: Norm,
    pub descending: bool,
}

impl Request {
    pub fn read(arguments: &str) -> Self {
        let numbers =
            |list: &str| list.split(", ").map(|n| n.parse().unwrap()).collect::<Vec<usize>>();
        let (shape, rest) =
            match arguments.strip_prefix('[').and_then(|rest| rest.split_once("], ")) {
                Some((sides, rest)) => (numbers(sides).try_into().unwrap(), rest),
                None => arguments
                    .split_once(", ")
                    .map(|(len, rest)| ([1, numbers(len)[0]], rest))
                    .unwrap(),
            };
        let name_end =
            rest.find(')').map_or_else(|| rest.find(',').unwrap(), |bracket| bracket + 1);
        let is_named = |norm: &Norm| rest.contains(&format!("norm = {norm:?}").to_lowercase());
        Self {
            shape,
            ordering: rest[..name_end].parse().unwrap(),
            inverse: rest.contains("inverse"),
            norm: NORMS.into_iter().find(is_named).unwrap(),
            descending: rest.contains("good_descending"),
        }
    }

    fn definition(&self, len: usize) -> Definition {
        Definition::new(
            if len == 1 { Ordering::Hadamard } else { self.ordering },
            len,
            self.inverse,
        )
    }
}

#[derive(Debug, PartialEq)]
enum Fault {
    Count,
    Scale,
    Row,
    Tree,
}

/// The coefficient of each input in an expression of sums and differences.
fn coefficients(symbol: Symbol, len: usize, known: &mut HashMap<Symbol, Vec<i16>>) -> Vec<i16> {
    if let Some(row) = known.get(&symbol) {
        return row.clone();
    }
    let mut combine = |left, sign: i16, right| {
        let (left, right) = (coefficients(left, len, known), coefficients(right, len, known));
        left.iter().zip(right).map(|(a, b)| a + sign * b).collect()
    };
    let row: Vec<i16> = match symbol.node() {
        Node::Input(at) => (0..len).map(|column| i16::from(column == at)).collect(),
        Node::Sum(left, right) => combine(left, 1, right),
        Node::Difference(left, right) => combine(left, -1, right),
        // No row of the definition is zero, so a product inside the sums is a fault.
        Node::Scaled(..) => vec![0; len],
    };
    known.insert(symbol, row.clone());
    row
}

/// The checker. It gives the first way in which `code` is not the transform that was asked for.
fn prove(request: &Request, code: impl FnOnce(&[Symbol]) -> Vec<Symbol>) -> Result<(), Fault> {
    let [rows, columns] = request.shape;
    let (len, down, across) =
        (rows * columns, request.definition(rows), request.definition(columns));
    let factor = scale(request.norm, request.inverse, len);
    let inputs = Symbol::inputs(len);
    let (outputs, counts) = Symbol::count(|| code(&inputs));
    if counts != [len * len.ilog2() as usize, factor.map_or(0, |_| len)] {
        return Err(Fault::Count);
    }
    let unscale = |output: &Symbol| match (factor, output.node()) {
        (None, _) => Ok(*output),
        (Some(factor), Node::Scaled(sum, bits)) if bits == factor.to_bits() => Ok(sum),
        _ => Err(Fault::Scale),
    };
    let sums = outputs.iter().map(unscale).collect::<Result<Vec<_>, _>>()?;

    let mut known = HashMap::new();
    for (s, &sum) in sums.iter().enumerate() {
        let entry =
            |j| down.entry(s / columns, j / columns) * across.entry(s % columns, j % columns);
        if !coefficients(sum, len, &mut known).into_iter().map(i32::from).eq((0..len).map(entry)) {
            return Err(Fault::Row);
        }
    }

    let butterfly = |a, b| (a + b, a - b);
    let mut tree: Vec<Symbol> =
        inputs.chunks(columns).flat_map(|row| across.by_plain_loop(row, butterfly)).collect();
    for column in 0..columns {
        let line: Vec<Symbol> = tree.iter().copied().skip(column).step_by(columns).collect();
        for (row, sum) in down.by_plain_loop(&line, butterfly).into_iter().enumerate() {
            tree[row * columns + column] = sum;
        }
    }
    if sums == tree { Ok(()) } else { Err(Fault::Tree) }
}

#[test]
fn each_factorization_multiplies_out_to_the_definition() {
    let (mut random, mut count) = (Random::new(), 0);
    for bits in 0..=10 {
        for ordering in random.orderings(bits) {
            for (transposed, factor) in
                [(false, Factorization::new as fn(_, _, _) -> _), (true, Factorization::transposed)]
            {
                let expected = Definition::new(ordering, 1 << bits, transposed).entries();
                for &via in Algorithm::ALL {
                    match factor(1 << bits, ordering, via) {
                        Ok(factors) => {
                            assert!(factors.matrix().unwrap().entries() == expected, "{factors}")
                        }
                        Err(_) => {
                            assert!(
                                via != Algorithm::default_for(ordering)
                                    && via != Algorithm::Reordered
                            );
                            continue;
                        }
                    }
                    count += 1;
                }
            }
        }
    }
    checked(format!("{count} factorizations up to 1024 multiply out to the definition"));
}

#[test]
fn the_compiled_macro_is_the_definition_by_the_plain_loops_tree() {
    let mut covered = HashSet::new();
    for expansion in SYMBOLIC {
        let request = Request::read(expansion.arguments);
        let is_other_tree = request.descending && request.shape[1] > 2;
        let expected = if is_other_tree { Err(Fault::Tree) } else { Ok(()) };
        assert_eq!(prove(&request, expansion.run), expected, "wht!({})", expansion.arguments);
        covered.insert((request.shape, request.ordering, request.inverse));
    }
    let named = (0..=10).flat_map(|bits| NAMED.map(|ordering| (1 << bits, ordering)));
    let linear = crate::support::bit_matrices(3).map(|matrix| (8, Ordering::Linear(matrix)));
    for (len, ordering) in named.chain(linear) {
        assert!([false, true].iter().all(|&inverse| covered.contains(&(
            [1, len],
            ordering,
            inverse
        ))));
    }
    checked(format!(
        "{} compiled expansions of wht! on symbols: each row, its tree, and N·log2 N operations",
        SYMBOLIC.len()
    ));
}

/// `x[target] = x[left] ± x[right]`: half of a butterfly.
#[derive(Clone, Copy, Debug)]
struct Operation {
    target: usize,
    left: usize,
    subtracts: bool,
    right: usize,
}

fn interpret(operations: &[Operation], outputs: &[usize], inputs: &[Symbol]) -> Vec<Symbol> {
    let mut x = inputs.to_vec();
    for butterfly in operations.chunks(2) {
        let old = x.clone();
        for &Operation { target, left, subtracts, right } in butterfly {
            x[target] = if subtracts { old[left] - old[right] } else { old[left] + old[right] };
        }
    }
    outputs.iter().map(|&slot| x[slot]).collect()
}

#[test]
fn the_checker_catches_every_mutant() {
    let mut mutants = 0;
    for (len, ordering) in [8, 16].into_iter().flat_map(|len| NAMED.map(|ordering| (len, ordering)))
    {
        let request = Request::read(&format!("{len}, {ordering}, norm = none"));
        let factors = Factorization::new(len, ordering, Algorithm::default_for(ordering)).unwrap();
        let Program { butterflies, outputs, .. } = Program::lower(&factors);
        let halves = |left, right| {
            [(left, false), (right, true)].map(|(target, subtracts)| Operation {
                target,
                left,
                subtracts,
                right,
            })
        };
        let operations: Vec<Operation> =
            butterflies.iter().flat_map(|pair| halves(pair.a, pair.b)).collect();
        assert_eq!(prove(&request, |x| interpret(&operations, &outputs, x)), Ok(()));

        let others = |slot: usize| (0..len).filter(move |&other| other != slot);
        for (at, &original) in operations.iter().enumerate() {
            let sign = [Operation { subtracts: !original.subtracts, ..original }];
            let lefts = others(original.left).map(|left| Operation { left, ..original });
            let rights = others(original.right).map(|right| Operation { right, ..original });
            let targets = others(original.target).map(|target| Operation { target, ..original });
            for mutant in sign.into_iter().chain(lefts).chain(rights).chain(targets) {
                let mut mutated = operations.clone();
                mutated[at] = mutant;
                let verdict = prove(&request, |x| interpret(&mutated, &outputs, x));
                assert_eq!(
                    verdict,
                    Err(Fault::Row),
                    "{ordering} {len}: operation {at} as {mutant:?}"
                );
                mutants += 1;
            }
        }
        for (a, b) in (0..len).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let mut moved = outputs.clone();
            moved.swap(a, b);
            assert_eq!(prove(&request, |x| interpret(&operations, &moved, x)), Err(Fault::Row));
            mutants += 1;
        }
    }
    checked(format!("all {mutants} mutants of the programs for 8 and 16 are caught"));
}

#[test]
fn the_checker_sees_waste_a_wrong_scale_and_exchanged_operands() {
    let request = Request::read("2, hadamard, norm = none");
    assert_eq!(
        prove(&request, |x| vec![x[0] + x[1], x[0] - x[1] + x[1] - x[1]]),
        Err(Fault::Count)
    );
    assert_eq!(prove(&request, |x| vec![x[1] + x[0], x[0] - x[1]]), Err(Fault::Tree));
    let request = Request::read("2, hadamard, norm = ortho");
    let twice_rounded =
        |x: &[Symbol]| [x[0] + x[1], x[0] - x[1]].map(|y| y.scale(1.0 / 2_f64.sqrt())).to_vec();
    assert_eq!(prove(&request, twice_rounded), Err(Fault::Scale));
}
