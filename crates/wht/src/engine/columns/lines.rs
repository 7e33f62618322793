//! The transform down columns whose lines do not lie together. On 256 columns of a cropped f32
//! array, it is 6 to 20 times as fast as copies through a buffer.

use wht_algebra::Ordering;
use wht_algebra::internal::{Direction, Involution};

use super::Columns;
use crate::engine::Job;
use crate::kernel::network::{CROSSED, HADAMARD, Order};
use crate::kernel::reversal::for_each_reversed_pair;
use crate::kernel::{Finish, Line, Lines, Pass};
use crate::simd::Lane;
use crate::tuning::FAR_PASS_BITS;

impl<T: Lane> Columns<'_, T> {
    pub fn transform_lines(&self, job: &Job<T>, lines: &mut [Line<T>]) {
        let (source, finish) = job.ends::<T>(None);
        let (before, order) = match job.direction {
            Direction::Forward => (None, *job.order),
            Direction::Inverse => job.order.transposed(),
        };
        if let Some(signs) = source.signs {
            signs.flip_runs(lines.iter_mut().map(|line| &mut **line));
        }
        before.into_iter().for_each(|involution| self.exchange(involution, lines));
        let stages = if *order.ordering() == Ordering::Sequency { CROSSED } else { HADAMARD };
        self.stages_on_lines(order.bits(), stages, lines, &Finish { signs: None, ..finish });
        match stages {
            CROSSED => self.exchange(Involution::Reverse(order.bits()), lines),
            _ => order
                .for_each_involution(Direction::Forward, &mut |round| self.exchange(round, lines)),
        }
        if let Some(signs) = finish.signs {
            signs.flip_runs(lines.iter_mut().map(|line| &mut **line));
        }
    }

    /// Depth first, so that a few lines get their stages while they are in cache.
    fn stages_on_lines(&self, bits: u32, order: Order, lines: &mut [Line<T>], finish: &Finish<T>) {
        let (pitch, first) = (lines[0].len(), bits.saturating_sub(FAR_PASS_BITS));
        // Two even passes are faster than a full one and a pass with one stage.
        let first = if first == 1 { 2 } else { first };
        let pass = match (bits, first) {
            (0, _) => return finish.scale_all(lines[0]),
            (_, 0) => Pass::first(bits, pitch, order),
            _ => {
                for block in lines.chunks_exact_mut(1 << first) {
                    self.stages_on_lines(first, order, block, &Finish::default());
                }
                Pass::new(bits - first, pitch << first, order)
            }
        };
        let pass = Pass { columns: 0..pitch, ..pass };
        self.engine.pass_on_lines(&pass, Lines { lines, pitch, start: 0 }, finish);
    }

    fn exchange(&self, involution: Involution, lines: &mut [Line<T>]) {
        let len = lines.len();
        let mut swap = |a: usize, b: usize| {
            if let Ok([a, b]) = lines.get_disjoint_mut([a, b]) {
                self.kernels.swap(a, b);
            }
        };
        match involution {
            Involution::Reverse(bits) => for_each_reversed_pair(bits, swap),
            _ => involution.exchanges(len).for_each(|(low, high)| swap(low, high)),
        }
    }
}
