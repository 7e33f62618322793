//! The library against its definition. `docs/verification.md` says what each part establishes.

mod algebra;
mod allocation;
mod api;
mod axes;
mod boolean;
mod builds;
mod convolution;
mod custom;
mod diagnostics;
mod halves;
mod hard_use;
mod integers;
mod known_answers;
mod kronecker;
mod layers;
mod macro_forms;
mod orderings;
mod plans;
mod proof;
mod rotation;
mod row_maps;
mod snapshots;
mod stored;
mod support;
mod threads;
