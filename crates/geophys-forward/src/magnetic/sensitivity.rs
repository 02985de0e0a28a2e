use super::{Body, Shape};

/// The partial derivatives of the anomaly at one station with respect to a [`Body`]'s parameters. Each
/// holds the others fixed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sensitivity {
    amplitude: f64,
    depth: f64,
    angle: f64,
    shape_factor: f64,
    position: f64,
}

impl Sensitivity {
    /// With respect to the amplitude: the anomaly of a body with `K` = 1.
    pub fn amplitude(&self) -> f64 {
        self.amplitude
    }

    /// With respect to depth, in nT per metre.
    pub fn depth(&self) -> f64 {
        self.depth
    }

    /// With respect to the angle, in nT per degree.
    pub fn angle(&self) -> f64 {
        self.angle
    }

    /// With respect to the shape factor, in nT.
    pub fn shape_factor(&self) -> f64 {
        self.shape_factor
    }

    /// With respect to the body's position, in nT per metre.
    pub fn position(&self) -> f64 {
        self.position
    }
}

impl Body {
    /// The derivatives of the anomaly at each of `stations`, in metres along the profile. They are in
    /// closed form, and nothing is allocated.
    ///
    /// ```
    /// use geophys_forward::magnetic::{Body, Shape};
    ///
    /// let dike = Body::new(Shape::Dike, 2000.0, 10.0, 0.0)?;
    /// let over_it = dike.sensitivities(&[0.0]).next().unwrap();
    /// assert!((over_it.depth() + 20.0).abs() < 1e-12); // The anomaly there is K/z.
    /// # Ok::<(), geophys_forward::magnetic::Error>(())
    /// ```
    pub fn sensitivities<'a>(
        &self,
        stations: &'a [f64],
    ) -> impl ExactSizeIterator<Item = Sensitivity> + Clone + use<'a> {
        let (amplitude, position) = (self.amplitude(), self.position());
        let (z, q) = (self.depth(), self.shape_factor());
        let (sin, cos) = self.angle().to_radians().sin_cos();
        let [a, b, c] = self.shape().coefficients(z, sin, cos);
        let [a_turned, b_turned, c_turned] = match self.shape() {
            Shape::SphereTotal => {
                [6.0 * sin * cos, -6.0 * z * (cos * cos - sin * sin), -6.0 * sin * cos]
            }
            // The others are linear in sin θ and cos θ.
            shape => shape.coefficients(z, cos, -sin),
        };
        // The derivatives of A·z² and of B with respect to z.
        let [a_deepened, b_deepened] = match self.shape() {
            Shape::Dike | Shape::ContactDerivative => [a * z, 0.0],
            _ => [2.0 * a * z, b / z],
        };
        stations.iter().map(move |station| {
            let u = station - position;
            let squared = u * u + z * z;
            let decay = squared.powf(-q);
            let numerator = a * z * z + u * (b + c * u);
            let scale = amplitude * decay;
            let falling = 2.0 * q * numerator / squared;
            Sensitivity {
                amplitude: numerator * decay,
                depth: scale * (a_deepened + b_deepened * u - falling * z),
                angle: scale * (a_turned * z * z + u * (b_turned + c_turned * u)).to_radians(),
                shape_factor: -scale * numerator * squared.ln(),
                position: scale * (falling * u - b - 2.0 * c * u),
            }
        })
    }
}
