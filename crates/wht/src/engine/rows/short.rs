//! One kernel for each short length and order. It follows its recipe at compile time, so its
//! strides are constants.

use core::marker::PhantomData;

use super::recipe::{Recipe, RowStep, has_kernel};
use crate::engine::steps::Step;
use crate::kernel::network::{
    CROSSED, HADAMARD, Order, PALEY, PALEY_VECTORS, SEQUENCY, SEQUENCY_VECTORS, is_crossed,
    unreversed,
};
use crate::kernel::rows::{leaf, scatter};
use crate::kernel::strided::{self, Blocks, PassData};
use crate::kernel::{Finish, Geometry, Input, Part, Pass, Signs, Source, tile};
use crate::scratch::Aligned;
use crate::simd::{Backend, Lane, Real, Target, Vector, with_features};
use crate::tuning::{LEAN_ROW_BYTES, ROW_GROUP_BYTES};

/// Transforms data of the type `S` that is a whole number of rows and of vectors, and computes in `C`.
pub struct ShortKernel<S, C: Lane = S> {
    /// For rows in place with no scale and no signs. The shortest have a *lean* kernel for that, as
    /// to look for those takes as long as the sums: a call on 16 or 32 f32 is twice as fast for it.
    pub bare: BareKernel<S>,
    pub(super) with_options: KernelWithOptions<S, C::Real>,
    /// Whether it can apply signs after the transform.
    pub fuses_signs: bool,
}

impl<S, C: Lane> Copy for ShortKernel<S, C> {}

impl<S, C: Lane> Clone for ShortKernel<S, C> {
    fn clone(&self) -> Self {
        *self
    }
}

pub type BareKernel<S> = fn(Backend, &mut [S]);
type KernelWithOptions<S, R> = fn(Backend, &mut [S], Option<R>, Option<&Extras<S>>);

pub(super) struct Extras<'a, S> {
    pub src: Option<&'a [S]>,
    /// The bytes of the signs before the transform, and after it.
    pub signs: [Option<&'a [u8]>; 2],
}

impl<S, C: Lane> ShortKernel<S, C> {
    /// The signs must be the same for each of the kernel's rows.
    #[cfg_attr(optimised, inline(always))]
    pub fn run(self, backend: Backend, source: &Source<S>, data: &mut [S], finish: &Finish<C>) {
        if source.src.is_none() && source.signs.is_none() && finish.signs.is_none() {
            return match finish.scale {
                None => (self.bare)(backend, data),
                scale => (self.with_options)(backend, data, scale, None),
            };
        }
        let signs = [source.signs.map(Signs::upcoming), finish.signs.map(Signs::upcoming)];
        (self.with_options)(backend, data, finish.scale, Some(&Extras { src: source.src, signs }));
    }
}

/// An array with an entry for each order and length. Only the kernels that end up in a constant
/// are compiled.
macro_rules! kernel_table {
    ($($order:ident)*, $lengths:tt => |$o:ident, $b:ident| $entry:block) => {
        [$(kernel_table!(@ $order, $lengths, $o, $b, $entry)),*]
    };
    (@ $order:ident, [$($bits:literal)*], $o:ident, $b:ident, $entry:block) => {
        [$({
            const $o: Order = $order;
            const $b: u32 = $bits;
            $entry
        }),*]
    };
}
#[cfg(feature = "half")]
pub(super) use kernel_table;

pub fn find<A: Target, T: Lane>(order: Order, bits: u32) -> Option<&'static ShortKernel<T>> {
    let table = &const {
        kernel_table!(HADAMARD CROSSED PALEY SEQUENCY PALEY_VECTORS SEQUENCY_VECTORS,
        [0 1 2 3 4 5 6 7 8 9 10 11 12] => |ORDER, BITS| {
            match has_kernel(ORDER, BITS, Geometry::of::<A, T>()) {
                true => Some(Short::<A, T, ORDER, BITS>::KERNEL),
                false => None,
            }
        })
    };
    table[usize::from(order)].get(bits as usize)?.as_ref()
}

type IsaOf<A, T> = <<A as Target>::Vector<T> as Vector>::Isa;

pub(super) struct Short<A, T, const ORDER: Order, const BITS: u32>(PhantomData<(A, T)>);

/// The function that `$function` is if the constant `$name` is `$value`, which must be one of the
/// choices, or the build fails. The others are never instantiated, and the call is inlined.
macro_rules! chosen {
    ($name:ident: $type:ty = $value:expr, [$($choice:expr),*] => $function:expr) => {
        $(if ($value) == $choice {
            const $name: $type = $choice;
            $function
        } else)* {
            panic!("a recipe has a step that no kernel fits")
        }
    };
}

type StepKernel<A, T, Input, Data> = fn(IsaOf<A, T>, &Input, Data, &Finish<T>);

impl<A: Target, T: Lane, const ORDER: Order, const BITS: u32> Short<A, T, ORDER, BITS> {
    const RECIPE: Recipe = Recipe::in_order(ORDER, BITS, Geometry::of::<A, T>());
    const STEPS: usize = Self::RECIPE.steps.all().len();
    const LANE_BITS: u32 = A::Vector::<T>::LANE_BITS;
    const PART: usize = (1 << BITS) >> Self::LANE_BITS;
    const SCATTERS: bool =
        matches!(Self::step_at(Self::STEPS.saturating_sub(2)).kind, RowStep::Scatter);
    /// The leaf and the passes after it, but for the last step.
    const EARLY: usize = Self::STEPS - 1 - Self::SCATTERS as usize;

    /// An index past the end is the last step.
    const fn step_at(index: usize) -> Step<RowStep> {
        Self::RECIPE.steps.all()[if index < Self::STEPS { index } else { Self::STEPS - 1 }]
    }

    const KERNEL: ShortKernel<T> = ShortKernel {
        bare: Self::bare,
        with_options: Self::with_options,
        fuses_signs: Geometry::of::<A, T>().fuses_signs,
    };
    /// Whether this kernel can be a whole transform. One in any other order is only the head of a
    /// longer row, and so never scales.
    const CAN_END: bool = matches!(ORDER, HADAMARD | PALEY | SEQUENCY);
    /// Whether it has a second copy that looks for no options. See [`ShortKernel::bare`].
    const IS_LEAN: bool = A::HAS_OPTIONAL_KERNELS
        && T::Real::IS_FLOAT
        && Self::CAN_END
        && BITS > 0
        && size_of::<T>() << BITS <= LEAN_ROW_BYTES;

    fn bare(backend: Backend, data: &mut [T]) {
        if const { Self::IS_LEAN } {
            Self::in_place(backend, data, || None);
        } else {
            Self::with_options(backend, data, None, None);
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn in_place(backend: Backend, data: &mut [T], scale: impl Fn() -> Option<T::Real>) {
        let isa = A::of(backend).isa::<T>();
        with_features!(A::Vector<T>, isa, {
            Self::all(isa, &Source::default(), data, &Finish { scale: scale(), signs: None })
        });
    }

    #[inline(never)]
    fn with_options(
        backend: Backend,
        data: &mut [T],
        scale: Option<T::Real>,
        extras: Option<&Extras<T>>,
    ) {
        if const { Self::IS_LEAN && Self::STEPS == 1 && ORDER == HADAMARD }
            && let (Some(scale), None) = (scale, extras)
        {
            return Self::in_place(backend, data, move || Some(scale));
        }
        let isa = A::of(backend).isa::<T>();
        let extras = extras.unwrap_or(&Extras { src: None, signs: [None; 2] });
        with_features!(A::Vector<T>, isa, {
            // With the lengths known, the loops need no bounds checks.
            let [before, after] = extras
                .signs
                .map(|bytes| Some(Signs::of_row(bytes?, 1 << BITS.max(Self::LANE_BITS))));
            let (scale, after) = if Self::CAN_END { (scale, after) } else { (None, None) };
            let src = extras.src.map(|src| &src[..data.len()]);
            Self::all(isa, &Source { src, signs: before }, data, &Finish { scale, signs: after });
        });
    }

    #[cfg_attr(optimised, inline(always))]
    fn all(isa: IsaOf<A, T>, source: &Source<T>, mut data: &mut [T], finish: &Finish<T>) {
        if const { Self::STEPS == 1 } {
            Self::leaf(isa, source, data, finish);
        } else {
            Self::with_buffer(
                #[cfg_attr(optimised, inline(always))]
                |buffer| {
                    let mut srcs = source.src;
                    while data.len() >> BITS > 0 {
                        let len = Self::group_len(data.len());
                        let (rows, src);
                        (rows, data) = core::mem::take(&mut data).split_at_mut(len);
                        (src, srcs) = srcs.map(|srcs| srcs.split_at(len)).unzip();
                        Self::all_but_last(isa, &Source { src, ..*source }, rows, buffer);
                        Self::last(isa, Blocks(rows), finish);
                    }
                },
            );
        }
    }

    /// Lends the buffer of a scatter, which is empty if there is none.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn with_buffer(work: impl FnOnce(&mut [T])) {
        macro_rules! lengths {
            ($($len:literal)*) => {
                const { assert!(!Self::SCATTERS $(|| Self::PART == $len)*, "no buffer fits a scatter") };
                $(if const { Self::SCATTERS && Self::PART == $len } {
                    return work(&mut Aligned([T::default(); $len]).0);
                })*
            };
        }
        lengths!(16 32 64 128 256 512 1024);
        work(&mut []);
    }

    /// How many of `len` elements take each step together. Short rows do so in groups, so that
    /// their stores have time to land.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn group_len(len: usize) -> usize {
        let most = if Self::SCATTERS { 1 } else { (ROW_GROUP_BYTES / size_of::<T>()) >> BITS };
        (len >> BITS).clamp(1, most.max(1)) << BITS
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn all_but_last(
        isa: IsaOf<A, T>,
        input: &impl Input<T>,
        rows: &mut [T],
        buffer: &mut [T],
    ) {
        if const { Self::SCATTERS } {
            for (index, own) in rows.chunks_exact_mut(Self::PART).enumerate() {
                Self::early_steps(isa, &Part { input, own, start: index * Self::PART }, buffer);
                scatter::sweep::<A::Vector<T>, 8, ORDER>(isa, buffer, own);
            }
        } else {
            Self::early_steps(isa, input, rows);
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn early_steps(isa: IsaOf<A, T>, input: &impl Input<T>, data: &mut [T]) {
        Self::leaf(isa, input, data, &Finish::default());
        if const { Self::EARLY > 1 } {
            Self::step::<1, _>(isa, Blocks(data), &Finish::default());
        }
        if const { Self::EARLY > 2 } {
            Self::step::<2, _>(isa, Blocks(data), &Finish::default());
        }
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn last(isa: IsaOf<A, T>, rows: impl PassData<A::Vector<T>>, finish: &Finish<T>) {
        Self::step::<{ usize::MAX }, _>(isa, rows, finish);
    }

    #[cfg_attr(optimised, inline(always))]
    fn leaf<I: Input<T>>(isa: IsaOf<A, T>, input: &I, data: &mut [T], finish: &Finish<T>) {
        let sweep: StepKernel<A, T, I, &mut [T]> = const {
            let step = Self::step_at(0);
            let RowStep::Leaf(order) = step.kind else { panic!("a row starts with a leaf") };
            chosen!(LEAF: Order = order,
                [HADAMARD, CROSSED, PALEY, SEQUENCY, PALEY_VECTORS, SEQUENCY_VECTORS] => {
                match step.end().checked_sub(Self::LANE_BITS) {
                    Some(vector_bits @ 1..) => chosen!(R: usize = 1 << vector_bits, [2, 4, 8, 16] =>
                        leaf::sweep::<A::Vector<T>, 0, R, LEAF>),
                    _ => chosen!(SHORT: u32 = step.end(), [0, 1, 2, 3, 4, 5] =>
                        leaf::sweep::<A::Vector<T>, SHORT, 1, LEAF>),
                }
            })
        };
        sweep(isa, input, data, finish);
    }

    /// A pass, or tiles.
    #[cfg_attr(optimised, inline(always))]
    fn step<const INDEX: usize, D: PassData<A::Vector<T>>>(
        isa: IsaOf<A, T>,
        data: D,
        finish: &Finish<T>,
    ) {
        let sweep: StepKernel<A, T, Pass, D> = const {
            let step = Self::step_at(INDEX);
            // A row that is one leaf has no such step, but the compiler looks at dead calls too.
            let lines = if Self::STEPS == 1 { 1 } else { 1 << step.stages() };
            assert!(Self::EARLY <= 3, "a recipe has more passes than a short kernel takes");
            chosen!(R: usize = lines, [1, 2, 4, 8, 16, 32] => match step.kind {
                RowStep::Tiles => tile::sweep::<A::Vector<T>, R, ORDER, true>,
                RowStep::Leaf(_) | RowStep::Scatter => |_, _, _, _| (),
                RowStep::Pass if is_crossed(ORDER) => strided::sweep::<A::Vector<T>, R, CROSSED, false>,
                RowStep::Pass => strided::sweep::<A::Vector<T>, R, HADAMARD, true>,
                _ => panic!("a short row has a step of a long one"),
            })
        };
        let step = const { Self::step_at(INDEX) };
        sweep(isa, &Pass::new(step.stages(), 1 << step.first(), unreversed(ORDER)), data, finish);
    }
}
