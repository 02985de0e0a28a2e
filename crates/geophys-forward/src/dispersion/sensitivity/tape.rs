//! Reverse-mode automatic differentiation: one sweep back over a record of the operations gives a
//! result's derivative with respect to every input. It runs on [`Jet`]s, so each of those
//! derivatives comes with its own derivative along one direction.

use std::cell::RefCell;
use std::ops::{Add, Mul, Sub};

use super::jet::Jet;

/// The two operands of an operation: each one's place on the tape, and the derivative by it.
pub(super) type Step = [(usize, Jet); 2];

const UNUSED: (usize, Jet) = (0, Jet { value: 0.0, slope: 0.0 });

pub(super) struct Tape<'a>(RefCell<&'a mut Vec<Step>>);

impl<'a> Tape<'a> {
    /// An empty tape in the memory of `steps`, whose first places are those of the `inputs`.
    pub(super) fn new(steps: &'a mut Vec<Step>, inputs: usize) -> Self {
        steps.clear();
        steps.resize(inputs, [UNUSED; 2]);
        Self(RefCell::new(steps))
    }

    pub(super) fn input(&'a self, place: usize, jet: Jet) -> Variable<'a> {
        Variable { tape: self, place, jet }
    }

    pub(super) fn constant(&'a self, value: f64) -> Variable<'a> {
        self.record(Jet::constant(value), [UNUSED; 2])
    }

    fn record(&'a self, jet: Jet, step: Step) -> Variable<'a> {
        let mut steps = self.0.borrow_mut();
        steps.push(step);
        Variable { tape: self, place: steps.len() - 1, jet }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Variable<'a> {
    tape: &'a Tape<'a>,
    place: usize,
    jet: Jet,
}

impl Variable<'_> {
    pub(super) fn value(self) -> f64 {
        self.jet.value
    }

    /// Writes this number's derivative with respect to each place on the tape.
    pub(super) fn differentiate(self, adjoints: &mut Vec<Jet>) {
        let steps = self.tape.0.borrow();
        adjoints.clear();
        adjoints.resize(steps.len(), Jet::default());
        adjoints[self.place] = Jet::constant(1.0);
        for (place, step) in steps.iter().enumerate().rev() {
            let adjoint = adjoints[place];
            for &(operand, derivative) in step {
                adjoints[operand] = adjoints[operand] + adjoint * derivative;
            }
        }
    }

    /// A function of this number, from its value and its first two derivatives here.
    pub(super) fn apply(self, [value, first, second]: [f64; 3]) -> Self {
        let derivative = Jet { value: first, slope: second * self.jet.slope };
        let jet = Jet { value, slope: first * self.jet.slope };
        self.tape.record(jet, [(self.place, derivative), UNUSED])
    }

    /// `self * factor + term`
    pub(super) fn affine(self, factor: f64, term: f64) -> Self {
        self.apply([self.value() * factor + term, factor, 0.0])
    }

    pub(super) fn times(self, factor: f64) -> Self {
        self.affine(factor, 0.0)
    }

    pub(super) fn inverse(self) -> Self {
        let inverse = self.value().recip();
        self.apply([inverse, -inverse.powi(2), 2.0 * inverse.powi(3)])
    }

    pub(super) fn square_root(self) -> Self {
        let root = self.value().sqrt();
        self.apply([root, 0.5 / root, -0.25 / root.powi(3)])
    }
}

impl Add for Variable<'_> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let one = Jet::constant(1.0);
        self.tape.record(self.jet + other.jet, [(self.place, one), (other.place, one)])
    }
}

impl Sub for Variable<'_> {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        let [plus, minus] = [1.0, -1.0].map(Jet::constant);
        self.tape.record(self.jet + other.jet * minus, [(self.place, plus), (other.place, minus)])
    }
}

impl Mul for Variable<'_> {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        self.tape.record(self.jet * other.jet, [(self.place, other.jet), (other.place, self.jet)])
    }
}
