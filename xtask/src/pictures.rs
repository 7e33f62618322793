//! The pictures of `docs/orderings.md`.

use wht_algebra::Ordering;
use wht_codegen::{Butterfly, Program};

use crate::svg::{COLOURS, FAINT, INK, Svg};

/// The flow graph of a program: a line for each slot, and a crossing for each butterfly.
pub fn flow_graph(title: &str, program: &Program) -> String {
    let len = program.outputs.len();
    let (stages, step) = (len.ilog2() as f64, 60.0 + 8.0 * len.min(32) as f64);
    let place = |stage: f64, slot: usize| [50.0 + stage * step, 70.0 + 28.0 * slot as f64];
    let [right, bottom] = place(stages + 1.0, len);
    let mut svg = Svg::new((right + 50.0).max(480.0), bottom);
    svg.text([14.0, 18.0], "start", INK, title);
    svg.text([14.0, 40.0], "start", COLOURS[0], "solid: added");
    svg.text([114.0, 40.0], "start", COLOURS[1], "dashed: subtracted");
    svg.text([254.0, 40.0], "start", "#6e7781", "grey: only renamed");
    for (output, &slot) in program.outputs.iter().enumerate() {
        svg.line(&[place(stages, slot), place(stages + 1.0, output)], FAINT, false);
        svg.text(place(-0.1, slot), "end", INK, &format!("x{slot}"));
        svg.text(place(stages + 1.08, output), "start", INK, &format!("y{output}"));
    }
    let mut depths = vec![0.0; len];
    for &Butterfly { a, b } in &program.butterflies {
        let stage = depths[a];
        for (from, to) in [(a, a), (b, a), (a, b), (b, b)] {
            let subtracts = (from, to) == (b, b);
            svg.line(
                &[place(stage, from), place(stage + 1.0, to)],
                COLOURS[usize::from(subtracts)],
                subtracts,
            );
        }
        for slot in [a, b] {
            depths[slot] += 1.0;
            svg.dot(place(stage + 1.0, slot), INK);
        }
    }
    svg.finish()
}

/// The Walsh functions of length `len` in each named ordering, with their sign changes.
pub fn walsh_functions(len: usize) -> String {
    let orderings = [Ordering::Hadamard, Ordering::Sequency, Ordering::Paley, Ordering::Kaczmarz];
    let (width, gap, pitch) = (160.0, 44.0, 30.0);
    let mut svg = Svg::new(40.0 + 4.0 * (width + gap), 50.0 + pitch * len as f64);
    for (column, ordering) in orderings.into_iter().enumerate() {
        let left = 40.0 + column as f64 * (width + gap);
        svg.text([left + width / 2.0, 18.0], "middle", INK, &ordering.to_string());
        for row in 0..len {
            let axis = 52.0 + pitch * row as f64;
            let level =
                |x| axis - 8.0 * f64::from(ordering.function(len, row, x).expect("a valid point"));
            let step = |j: usize| {
                [j, j + 1].map(|edge| {
                    [left + width * edge as f64 / len as f64, level(j as f64 / len as f64)]
                })
            };
            svg.line(&[[left, axis], [left + width, axis]], FAINT, false);
            svg.line(&(0..len).flat_map(step).collect::<Vec<_>>(), COLOURS[column], false);
            let changes = ordering.sequency(len, row).expect("a valid row");
            svg.text([left + width + 6.0, axis], "start", COLOURS[column], &changes.to_string());
            if column == 0 {
                svg.text([28.0, axis], "end", INK, &row.to_string());
            }
        }
    }
    svg.finish()
}
