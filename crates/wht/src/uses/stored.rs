//! The maps under `serde`, as the values that define them. These forms are a stored format.
//!
//! None has the element type or the choice of threads. A map is read through its own constructor,
//! and so with all its checks.

use alloc::vec::Vec;

use serde::de::Error as _;
use serde::ser::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use wht_algebra::Matrix;

use crate::error::check_len;
use crate::{BlockRotation, Error, Float, KacRotation, KroneckerPlan, Norm, Rotation, scratch};

/// The values that define a map of the type `M`.
trait Form<M>: Sized {
    fn of(map: &M) -> Result<Self, Error>;
    fn build(self) -> Result<M, Error>;
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Rotation", deny_unknown_fields)]
struct RotationForm {
    dim: usize,
    seed: u64,
}

impl<T: Float> Form<Rotation<T>> for RotationForm {
    fn of(map: &Rotation<T>) -> Result<Self, Error> {
        Ok(Self { dim: map.row_len(), seed: map.seed() })
    }
    fn build(self) -> Result<Rotation<T>, Error> {
        Rotation::new(self.dim, self.seed)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "KacRotation", deny_unknown_fields)]
struct KacForm {
    dim: usize,
    unpadded: usize,
    signs: Vec<u8>,
}

impl<T: Float> Form<KacRotation<T>> for KacForm {
    fn of(map: &KacRotation<T>) -> Result<Self, Error> {
        let signs = scratch::collect(map.signs().len(), map.signs().iter().copied())?;
        Ok(Self { dim: map.row_len(), unpadded: map.unpadded_width(), signs })
    }
    fn build(self) -> Result<KacRotation<T>, Error> {
        KacRotation::with_signs(self.dim, &self.signs)?.unpadded(self.unpadded)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "BlockRotation", deny_unknown_fields)]
struct BlockForm {
    dim: usize,
    block: usize,
    /// Eight to a byte, the lowest bit first.
    signs: Vec<u8>,
}

impl<T: Float> Form<BlockRotation<T>> for BlockForm {
    fn of(map: &BlockRotation<T>) -> Result<Self, Error> {
        let mut signs = scratch::zeros(map.row_len().div_ceil(8))?;
        for (at, flip) in map.signs().enumerate() {
            signs[at / 8] |= u8::from(flip) << (at % 8);
        }
        Ok(Self { dim: map.row_len(), block: map.block(), signs })
    }
    fn build(self) -> Result<BlockRotation<T>, Error> {
        check_len("the signs, in bytes,", self.signs.len(), self.dim.div_ceil(8))?;
        BlockRotation::with_bytes(self.dim, self.block, self.signs.into_iter())
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "KroneckerPlan", deny_unknown_fields)]
struct KroneckerForm {
    len: usize,
    norm: Norm,
    order: usize,
    /// The entries, row after row.
    matrix: Vec<i8>,
}

impl<T: Float> Form<KroneckerPlan<T>> for KroneckerForm {
    fn of(map: &KroneckerPlan<T>) -> Result<Self, Error> {
        let (order, entries) = (map.matrix().shape()[0], map.matrix().entries());
        let matrix = scratch::collect(entries.len(), entries.iter().map(|&entry| entry as i8))?;
        Ok(Self { len: map.row_len(), norm: map.norm(), order, matrix })
    }
    fn build(self) -> Result<KroneckerPlan<T>, Error> {
        let entries = scratch::collect(self.matrix.len(), self.matrix.into_iter().map(i32::from))?;
        KroneckerPlan::with_matrix(self.len, Matrix::new([self.order; 2], entries)?, self.norm)
    }
}

impl<T: Float> Serialize for Rotation<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RotationForm::of(self).map_err(S::Error::custom)?.serialize(serializer)
    }
}

impl<'de, T: Float> Deserialize<'de> for Rotation<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        RotationForm::deserialize(deserializer)?.build().map_err(D::Error::custom)
    }
}

impl<T: Float> Serialize for KacRotation<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        KacForm::of(self).map_err(S::Error::custom)?.serialize(serializer)
    }
}

impl<'de, T: Float> Deserialize<'de> for KacRotation<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        KacForm::deserialize(deserializer)?.build().map_err(D::Error::custom)
    }
}

impl<T: Float> Serialize for BlockRotation<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        BlockForm::of(self).map_err(S::Error::custom)?.serialize(serializer)
    }
}

impl<'de, T: Float> Deserialize<'de> for BlockRotation<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        BlockForm::deserialize(deserializer)?.build().map_err(D::Error::custom)
    }
}

impl<T: Float> Serialize for KroneckerPlan<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        KroneckerForm::of(self).map_err(S::Error::custom)?.serialize(serializer)
    }
}

impl<'de, T: Float> Deserialize<'de> for KroneckerPlan<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        KroneckerForm::deserialize(deserializer)?.build().map_err(D::Error::custom)
    }
}
