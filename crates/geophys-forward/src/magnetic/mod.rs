//! The magnetic anomaly of a simple buried body, along a profile over it.
//!
//! ```text
//! T(x) = K·(A·z² + B·u + C·u²) / (u² + z²)^q        u = x − position
//! ```
//!
//! `T` is in nT, `z` is the depth below the stations in metres, `q` is the shape factor, and the
//! amplitude `K` is in whatever unit that leaves. With `θ` the effective angle of magnetisation:
//!
//! | [`Shape`] | A | B | C | q |
//! |---|---|---|---|---|
//! | Sphere, total field | 3 sin²θ − 1 | −3z sin 2θ | 3 cos²θ − 1 | 2.5 |
//! | Sphere, vertical field | 2 sin θ | −3z cos θ | −sin θ | 2.5 |
//! | Sphere, horizontal field | −cos θ | −3z sin θ | 2 cos θ | 2.5 |
//! | Cylinder | cos θ | 2z sin θ | −cos θ | 2 |
//! | Dike | cos θ / z | −sin θ | 0 | 1 |
//!
//! The cylinder's row also gives the first horizontal derivative of a dike's anomaly and the second of
//! a contact's, and the dike's row gives the first of a contact's: see [`Shape::DERIVATIVES`]. The
//! table is Eq. 12 of Sohouli, Molhem and Zare-Dehnavi (2024), Advanced Applied Geology 14(3), with
//! sin 2θ for the sin θ that they print in the first row's B.
//!
//! ```
//! use geophys_forward::magnetic::{Body, Shape};
//!
//! let dike = Body::new(Shape::Dike, 2000.0, 10.0, 0.0)?.with_position(50.0)?;
//! assert_eq!(dike.anomalies(&[50.0, 60.0]), [200.0, 100.0]); // K/z, and half of it one depth away
//! # Ok::<(), geophys_forward::magnetic::Error>(())
//! ```

mod body;
mod error;
mod sensitivity;
mod shape;

pub use body::Body;
pub use error::Error;
pub use sensitivity::Sensitivity;
pub use shape::Shape;
