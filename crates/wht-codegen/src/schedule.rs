//! The order in which butterflies run. It changes no result.

use crate::Butterfly;

/// The stages of a pass. Of 1, 2 and 3, this was the fastest for `f32`, `f64` and `i32`.
const PASS_STAGES: usize = 2;
/// The neighbouring slots that take each step together: a baseline vector of `f32`.
const NEIGHBOURS: usize = 4;

/// Runs each butterfly as soon as the last input that it depends on has been read. That is depth
/// first, which keeps values in registers.
pub fn depth_first(butterflies: &[Butterfly], slots: usize) -> Vec<Butterfly> {
    let mut last_input: Vec<usize> = (0..slots).collect();
    let ready = |butterfly| join(&mut last_input, butterfly, usize::max);
    sorted_by(butterflies, ready)
}

/// Cuts the butterflies into passes over all slots, in which neighbours do the same work together.
pub fn passes(butterflies: &[Butterfly], slots: usize) -> Vec<Vec<Butterfly>> {
    let (mut stages_done, mut stages) = (vec![0; slots], Vec::<Vec<Butterfly>>::new());
    for &butterfly in butterflies {
        let count = join(&mut stages_done, butterfly, |a, b| a.max(b) + 1);
        stages.resize_with(stages.len().max(count), Vec::new);
        stages[count - 1].push(butterfly);
    }
    stages.iter_mut().for_each(|stage| stage.sort_by_key(|&Butterfly { a, b }| a.min(b)));
    stages.chunks(PASS_STAGES).map(|stages| by_neighbours(&stages.concat(), slots)).collect()
}

/// Groups a pass by the first slot that each butterfly's results are mixed with. That is no later
/// for a butterfly than for one of the second stage that it feeds.
fn by_neighbours(pass: &[Butterfly], slots: usize) -> Vec<Butterfly> {
    let mut first: Vec<usize> = (0..slots).collect();
    for &butterfly in pass {
        join(&mut first, butterfly, usize::min);
    }
    sorted_by(pass, |Butterfly { a, b }| first[a].min(first[b]) / NEIGHBOURS)
}

/// Gives both slots of a butterfly the mark that follows from the two that they had.
fn join(
    marks: &mut [usize],
    Butterfly { a, b }: Butterfly,
    rule: fn(usize, usize) -> usize,
) -> usize {
    let mark = rule(marks[a], marks[b]);
    (marks[a], marks[b]) = (mark, mark);
    mark
}

/// A stable sort that asks for the keys in the order of the butterflies.
fn sorted_by(butterflies: &[Butterfly], mut key: impl FnMut(Butterfly) -> usize) -> Vec<Butterfly> {
    let mut keyed: Vec<_> =
        butterflies.iter().map(|&butterfly| (key(butterfly), butterfly)).collect();
    keyed.sort_by_key(|&(key, _)| key);
    keyed.into_iter().map(|(_, butterfly)| butterfly).collect()
}
