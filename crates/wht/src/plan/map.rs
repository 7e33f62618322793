//! A plan as the driver sees it.

use wht_algebra::internal::Direction;

use super::Plan;
use crate::Error;
use crate::driver::element::Wide;
use crate::driver::{ColumnWay, Element, Map, OwnColumns, OwnLines, Setting, Threads, Transform};
use crate::engine::{Computed, Job};

impl<T: Element> Transform<T> for Plan<T> {}

impl<T: Element> Plan<T> {
    #[inline(always)]
    pub(super) fn job(&self, direction: Direction) -> Job<'_, Wide<T>> {
        let route = &self.routes[direction as usize];
        let job = Job::new(&self.backend, &self.order, direction, route.arithmetic);
        #[cfg(feature = "alloc")]
        let job = Job { signs: self.signs.as_deref().map(crate::kernel::Signs::new), ..job };
        Job { recipe: Some(&route.recipe), parallel: self.parallel, ..job }
    }

    /// Transforms whole rows of floats, as a step of another map.
    #[cfg(feature = "alloc")]
    #[inline(always)]
    pub(crate) fn apply(&self, direction: Direction, src: Option<&[T]>, rows: &mut [T]) {
        use crate::driver::rows::{run, surely};

        surely(run(self, direction, src, rows));
    }
}

impl<T: Element> Map<T> for Plan<T> {
    #[inline]
    fn setting(&self) -> Setting<'_> {
        let threads = Threads::Map.if_parallel(self.parallel);
        Setting { backend: &self.backend, row_len: self.row_len(), threads }
    }

    #[inline]
    fn map_rows(
        &self,
        direction: Direction,
        src: Option<&[Wide<T>]>,
        rows: &mut [Wide<T>],
    ) -> Result<(), Error> {
        Computed::rows(&self.job(direction), src, rows)
    }

    fn can_fail(&self, direction: Direction) -> bool {
        self.routes[direction as usize].arithmetic.can_fail()
    }

    #[inline(always)]
    fn in_one_call(&self, direction: Direction, src: Option<&[T]>, data: &mut [T]) -> bool {
        let route = &self.routes[direction as usize];
        if let (None, Some(kernel)) = (src, route.bare_kernel(data.len())) {
            kernel(self.backend, data);
            return true;
        }
        let Some(kernel) = route.kernel(data.len()) else { return false };
        self.job(direction).run_short(kernel, src, data);
        true
    }

    #[inline]
    fn column_way(&self, _count: usize) -> ColumnWay<'_, Wide<T>> {
        ColumnWay::Anywhere(self)
    }
}

impl<T: Element> OwnColumns<Wide<T>> for Plan<T> {
    fn map_columns(
        &self,
        direction: Direction,
        count: usize,
        data: &mut [Wide<T>],
    ) -> Result<(), Error> {
        Computed::columns(&self.job(direction), count, data)
    }
}

impl<T: Element> OwnLines<Wide<T>> for Plan<T> {
    #[cfg(feature = "ndarray")]
    fn map_lines(&self, direction: Direction, lines: &mut [&mut [Wide<T>]]) {
        Computed::lines(&self.job(direction), lines);
    }
}
