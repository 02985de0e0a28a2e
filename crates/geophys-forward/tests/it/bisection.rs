//! A slow, plain solver to hold the kernel to. It shares nothing with it: scalar dynamic stiffness
//! matrices, the standard library's functions, and bisection on the Wittrick–Williams count.

use std::f64::consts::{PI, TAU};

use geophys_forward::dispersion::{Earth, Layer, Wave};

/// A body wave across a layer. Hyperbolic terms are multiplied by `scale`, to stay in range.
struct Body {
    squared: f64,
    cosh: f64,
    sinh_over: f64,
    scale: f64,
    half_cycles: f64,
}

fn body(kh: f64, c: f64, speed: f64) -> Body {
    let squared = 1.0 - (c / speed).powi(2);
    let root = squared.abs().sqrt().max(1e-150);
    let x = kh * root;
    if squared > 0.0 {
        let decay = (-2.0 * x).exp_m1();
        let (cosh, sinh_over) = (1.0 + 0.5 * decay, -0.5 * decay / root);
        Body { squared, cosh, sinh_over, scale: (-x).exp(), half_cycles: 0.0 }
    } else {
        Body { squared, cosh: x.cos(), sinh_over: x.sin() / root, scale: 1.0, half_cycles: x / PI }
    }
}

fn rigidity(layer: &Layer) -> f64 {
    layer.density() * layer.vs() * layer.vs()
}

fn negative_eigenvalues([xx, xz, zz]: [f64; 3]) -> f64 {
    if xx * zz - xz * xz < 0.0 { 1.0 } else { 2.0 * f64::from(xx < 0.0) }
}

fn love_count(earth: &Earth, k: f64, c: f64) -> f64 {
    let half_space = earth.half_space();
    let mut z = rigidity(half_space) * (1.0 - (c / half_space.vs()).powi(2)).sqrt();
    let mut count = 0.0;
    for layer in earth.solid_layers().iter().rev().skip(1) {
        let s = body(k * layer.thickness().unwrap(), c, layer.vs());
        let face = rigidity(layer) * s.cosh / s.sinh_over;
        let coupling = rigidity(layer) * s.scale / s.sinh_over;
        count += s.half_cycles.floor() + f64::from(face + z < 0.0);
        z = face - coupling * coupling / (face + z);
    }
    count + f64::from(z < 0.0)
}

fn rayleigh_count(earth: &Earth, k: f64, c: f64) -> f64 {
    let half_space = earth.half_space();
    let [r, s] = [half_space.vp(), half_space.vs()].map(|v| (1.0 - (c / v).powi(2)).sqrt());
    let f = (1.0 - s * s) / (1.0 - r * s);
    let mut z = [f * r, 2.0 - f, f * s].map(|term| term * rigidity(half_space));
    let mut count = 0.0;
    for layer in earth.layers().iter().rev().skip(1) {
        let kh = k * layer.thickness().unwrap();
        let p = body(kh, c, layer.vp());
        if layer.is_water() {
            z[2] -= layer.density() * c * c * p.sinh_over / p.cosh;
            count += (p.half_cycles + 0.5).floor();
            continue;
        }
        let s = body(kh, c, layer.vs());
        let (a, b, r2, s2, mu) = (p.sinh_over, s.sinh_over, p.squared, s.squared, rigidity(layer));
        let rest = p.scale * s.scale - p.cosh * s.cosh;
        let g = mu * (1.0 - s2) / (2.0 * rest + (1.0 + r2 * s2) * a * b);
        let kxx = g * (p.cosh * b - r2 * s.cosh * a);
        let kzz = g * (s.cosh * a - s2 * p.cosh * b);
        let kxz = g * (rest + r2 * s2 * a * b) + mu * (1.0 + s2);
        let cxx = g * (r2 * a * s.scale - b * p.scale);
        let czz = g * (s2 * b * p.scale - a * s.scale);
        let cxz = g * (p.cosh * s.scale - s.cosh * p.scale);
        if c > layer.vs() {
            count += s.half_cycles.floor() + p.half_cycles.ceil()
                - f64::from(kxx + cxx < 0.0)
                - f64::from(kxx - cxx < 0.0);
        }
        let [xx, xz, zz] = [kxx + z[0], z[1] - kxz, kzz + z[2]];
        count += negative_eigenvalues([xx, xz, zz]);
        let form = |u: [f64; 2], v: [f64; 2]| {
            (u[0] * zz * v[0] - xz * (u[0] * v[1] + u[1] * v[0]) + u[1] * xx * v[1])
                / (xx * zz - xz * xz)
        };
        let (upper, lower) = ([cxx, cxz], [-cxz, czz]);
        z = [kxx - form(upper, upper), kxz - form(upper, lower), kzz - form(lower, lower)];
    }
    count + negative_eigenvalues(z)
}

/// One mode at one frequency.
#[derive(Clone, Copy, Debug)]
pub struct Mode<'a> {
    pub earth: &'a Earth,
    pub wave: Wave,
    pub number: u32,
    pub frequency: f64,
}

impl Mode<'_> {
    pub fn is_slower_than(&self, c: f64) -> bool {
        let count = if self.wave == Wave::Love { love_count } else { rayleigh_count };
        count(self.earth, TAU * self.frequency / c, c) > f64::from(self.number)
    }

    fn limits(&self) -> (f64, f64) {
        let slowest = self.earth.solid_layers().iter().map(Layer::vs).fold(f64::MAX, f64::min);
        (0.3 * slowest, self.earth.half_space().vs() * (1.0 - 1e-13))
    }

    fn bisect_between(&self, mut low: f64, mut high: f64) -> f64 {
        while high - low > 1e-12 * high {
            let middle = 0.5 * (low + high);
            *(if self.is_slower_than(middle) { &mut high } else { &mut low }) = middle;
        }
        0.5 * (low + high)
    }

    /// Plain bisection. On a folded branch it lands on either forward root, as luck has it.
    pub fn bisect(&self) -> Option<f64> {
        let (low, high) = self.limits();
        self.is_slower_than(high).then(|| self.bisect_between(low, high))
    }

    /// Bisection inside the first of 4,000 steps in which the count passes the mode.
    pub fn slowest_root(&self) -> Option<f64> {
        let (low, high) = self.limits();
        let at = |step: i32| low * (high / low).powf(f64::from(step) / 4000.0);
        let step = (1..=4000).find(|&step| self.is_slower_than(at(step)))?;
        Some(self.bisect_between(at(step - 1), at(step)))
    }
}
