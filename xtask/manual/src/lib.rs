//! The manual, so that its code is run.

#![cfg(doctest)]

#[doc = include_str!("../../../README.md")]
mod readme {}

#[doc = include_str!("../../../crates/wht/README.md")]
mod registry_page {}

#[doc = include_str!("../../../docs/boolean.md")]
mod boolean {}

#[doc = include_str!("../../../docs/convolution.md")]
mod convolution {}

#[doc = include_str!("../../../docs/guide.md")]
mod guide {}

#[doc = include_str!("../../../docs/models.md")]
mod models {}

#[doc = include_str!("../../../docs/signals.md")]
mod signals {}

#[doc = include_str!("../../../docs/orderings.md")]
mod orderings {}

#[doc = include_str!("../../../docs/other-lengths.md")]
mod other_lengths {}

#[doc = include_str!("../../../docs/switching.md")]
mod switching {}

#[doc = include_str!("../../../docs/rotation.md")]
mod rotation {}
