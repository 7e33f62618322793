//! Linear maps of indices over GF(2), and the one elimination that the crate needs.

/// The involution that flips the bits `flip` of an index with odd parity under `test`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Transvection {
    /// The one or two bits whose parity decides.
    pub test: u64,
    /// The bits to flip. Their own parity under `test` is even.
    pub flip: u64,
}

impl Transvection {
    /// The image of `index`.
    #[inline]
    pub fn apply(self, index: u64) -> u64 {
        index ^ (self.flip * u64::from((index & self.test).is_power_of_two()))
    }
}

/// A linear map, held as the images of 1, 2, 4, ….
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LinearMap {
    images: [u64; 64],
    bits: usize,
}

impl LinearMap {
    /// The map on `bits` bits, at most 64, that sends `2^i` to `image(i)`.
    #[inline]
    pub fn from_fn(bits: usize, mut image: impl FnMut(usize) -> u64) -> Self {
        let mut images = [0; 64];
        for (bit, slot) in images[..bits].iter_mut().enumerate() {
            *slot = image(bit);
        }
        Self { images, bits }
    }

    /// Moves the map up by `count` bits, which it leaves as they are. All must fit 64.
    pub fn prepend_fixed_bits(&mut self, count: usize) {
        self.bits += count;
        for bit in (0..self.bits).rev() {
            self.images[bit] =
                if bit < count { 1 << bit } else { self.images[bit - count] << count };
        }
    }

    /// The images of 1, 2, 4, ….
    #[inline]
    pub fn images(&self) -> &[u64] {
        &self.images[..self.bits]
    }

    /// The image of `index`.
    #[inline(never)]
    pub fn apply(&self, index: u64) -> u64 {
        select(self.images(), index)
    }

    /// Splits off the transvection that makes the map fix `2^bit`: the old map is the new one
    /// followed by it. The map must fix the lower powers of two already.
    ///
    /// Returns `None` if the image of `2^bit` depends on the earlier ones.
    pub fn eliminate(&mut self, bit: usize) -> Option<Transvection> {
        let (unit, image) = (1 << bit, self.images[bit]);
        if image >> bit == 0 {
            return None;
        }
        let pivot = unit << (image >> bit).trailing_zeros();
        let step = Transvection { test: unit | pivot, flip: unit ^ image };
        for image in &mut self.images[bit..self.bits] {
            *image = step.apply(*image);
        }
        Some(step)
    }

    /// Transvections whose product, the first leftmost, is this non-singular map.
    pub fn transvections(mut self) -> impl Iterator<Item = Transvection> {
        (0..self.bits).map_while(move |bit| self.eliminate(bit))
    }

    /// The first image that is zero or the XOR of earlier ones.
    pub fn first_dependent(&self) -> Option<usize> {
        let independent = self.clone().transvections().count();
        (independent < self.bits).then_some(independent)
    }

    /// The index that this non-singular map sends to `image`.
    pub fn preimage(&self, image: u64) -> u64 {
        self.clone().transvections().fold(image, |index, step| step.apply(index))
    }

    /// The inverse of this non-singular map.
    pub fn inverse(&self) -> Self {
        let mut inverse = Self::from_fn(self.bits, |bit| 1 << bit);
        for step in self.clone().transvections() {
            for image in &mut inverse.images[..self.bits] {
                *image = step.apply(*image);
            }
        }
        inverse
    }
}

/// The XOR of the masks that the bits of `index` select.
#[inline]
pub(crate) fn select<M: Copy + Into<u64>>(masks: &[M], index: u64) -> u64 {
    let selected = |(bit, &mask): (usize, &M)| mask.into() * (index >> bit & 1);
    masks.iter().enumerate().map(selected).fold(0, |sum, mask| sum ^ mask)
}
