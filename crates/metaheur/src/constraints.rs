use std::{fmt, sync::Arc};

/// Conditions that an answer must meet, beside the bounds of its [`Space`](crate::Space).
///
/// [`inequalities`] and [`equalities`] make them from functions, and [`and`](Self::and) joins them.
/// Implement the trait yourself if their number is known only at run time.
///
/// ```
/// use metaheur::{Auto, Constraints, Run, Space, Variable};
///
/// // The can of one litre that takes the least metal, and is at most 10 cm wide.
/// use std::f64::consts::PI;
/// let space = Space::new([Variable::linear(1.0, 20.0), Variable::linear(1.0, 50.0)])?;
/// let area = metaheur::from_fn(space, |x| 2.0 * PI * x[0] * (x[0] + x[1]));
/// let volume = metaheur::equalities(|x| [PI * x[0] * x[0] * x[1] - 1000.0], 1e-6);
/// let width = metaheur::inequalities(|x| [2.0 * x[0] - 10.0]);
///
/// let can = Run::new().minimize_subject_to(&area, &volume.and(width), &Auto::default())?;
/// assert!(can.is_feasible());
/// assert!((can.point()[1] - 40.0 / PI).abs() < 1e-6);
/// # Ok::<(), metaheur::Error>(())
/// ```
pub trait Constraints: Sync {
    /// How many values a point has.
    fn count(&self) -> usize;

    /// Writes the point's values to `out`. It is feasible where each is at most 0. NaN, which is
    /// what `out` holds at first, marks a point that cannot be evaluated.
    ///
    /// The search is led by how far a value is above 0, so give a distance and not a yes or no.
    /// The values need not share a unit.
    fn values(&self, point: &[f64], out: &mut [f64]);

    /// These and the `others` together.
    fn and<C: Constraints>(self, others: C) -> And<Self, C>
    where
        Self: Sized,
    {
        And(self, others)
    }
}

/// [`Constraints`] that are met where each of the function's `values` is at most 0.
pub fn inequalities<const N: usize>(
    values: impl Fn(&[f64]) -> [f64; N] + Sync,
) -> impl Constraints {
    Function {
        count: N,
        write: move |point: &[f64], out: &mut [f64]| out.copy_from_slice(&values(point)),
    }
}

/// [`Constraints`] that are met where each of the function's `values` is within `tolerance` of 0.
///
/// Rounding keeps most equations from holding exactly, so the tolerance should be above 0. Each
/// equality `h` counts as two values, `h − tolerance` and `−h − tolerance`.
pub fn equalities<const N: usize>(
    values: impl Fn(&[f64]) -> [f64; N] + Sync,
    tolerance: f64,
) -> impl Constraints {
    let write = move |point: &[f64], out: &mut [f64]| {
        for (sides, value) in out.as_chunks_mut().0.iter_mut().zip(values(point)) {
            *sides = [value - tolerance, -value - tolerance];
        }
    };
    Function { count: 2 * N, write }
}

struct Function<F> {
    count: usize,
    write: F,
}

impl<F: Fn(&[f64], &mut [f64]) + Sync> Constraints for Function<F> {
    fn count(&self) -> usize {
        self.count
    }

    fn values(&self, point: &[f64], out: &mut [f64]) {
        (self.write)(point, out);
    }
}

/// Two sets of constraints as one: see [`Constraints::and`].
pub struct And<A, B>(A, B);

impl<A: Constraints, B: Constraints> fmt::Debug for And<A, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("And").field("count", &self.count()).finish_non_exhaustive()
    }
}

impl<A: Constraints, B: Constraints> Constraints for And<A, B> {
    fn count(&self) -> usize {
        self.0.count() + self.1.count()
    }

    fn values(&self, point: &[f64], out: &mut [f64]) {
        let (first, second) = out.split_at_mut(self.0.count());
        self.0.values(point, first);
        self.1.values(point, second);
    }
}

macro_rules! forward_constraints {
    ($($pointer:ty),*) => {$(
        impl<T: Constraints + ?Sized> Constraints for $pointer
        where
            Self: Sync,
        {
            fn count(&self) -> usize {
                (**self).count()
            }

            fn values(&self, point: &[f64], out: &mut [f64]) {
                (**self).values(point, out);
            }
        }
    )*};
}

forward_constraints!(&T, Box<T>, Arc<T>);

/// The sum of the `values` that are above 0, which is 0 if none is; NaN if any is NaN.
pub fn violation(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |sum, &value| if value <= 0.0 { sum } else { sum + value })
}

/// Orders points by Deb's rules: the lesser violation wins, and of equals the lower cost.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Score {
    pub(crate) violation: f64,
    pub(crate) cost: f64,
}

impl Score {
    pub(crate) const WORST: Self = Self { violation: f64::INFINITY, cost: f64::INFINITY };

    /// Of a cost followed by the values of the constraints.
    pub(crate) fn of(row: &[f64]) -> Self {
        Self { violation: violation(&row[1..]), cost: row[0] }
    }
}
