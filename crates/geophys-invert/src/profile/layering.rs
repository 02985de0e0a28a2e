//! A model: its interfaces, and the value in each layer.

/// The most further unknowns in a model, such as the depth of the water table.
pub(crate) const NUISANCES: usize = 5;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Interface {
    /// Its depth, on the [prior's scale](super::Prior::place).
    pub(crate) place: f64,
    /// Which of the prior's kinds of step it is.
    pub(super) kind: usize,
}

/// All of a model but its values.
#[derive(Clone, Debug)]
pub(crate) struct Layering {
    /// From the top down.
    pub(crate) interfaces: Vec<Interface>,
    /// Each has a uniform prior from 0 to 1. Those that the prior does not use stay at 0.
    pub(crate) nuisances: [f64; NUISANCES],
}

#[derive(Clone, Debug)]
pub(crate) struct Profile {
    pub(crate) layering: Layering,
    /// The logarithm of the property in each layer, the half-space last.
    pub(crate) values: Vec<f64>,
}

impl Layering {
    /// The index of the layer that holds a place.
    pub(super) fn layer_at(&self, place: f64) -> usize {
        self.interfaces.partition_point(|interface| interface.place <= place)
    }

    /// A layer's top and bottom. The half-space counts as ending at `span`.
    pub(super) fn ends(&self, layer: usize, span: f64) -> [f64; 2] {
        let top = layer.checked_sub(1).map_or(0.0, |above| self.interfaces[above].place);
        [top, self.interfaces.get(layer).map_or(span, |below| below.place)]
    }
}

impl Profile {
    pub(crate) fn value_at(&self, place: f64) -> f64 {
        self.values[self.layering.layer_at(place)]
    }

    /// Its values at a few places, spread evenly from the surface to `bottom`.
    pub(crate) fn values_down_to(&self, bottom: f64) -> Vec<f64> {
        const PLACES: u32 = 6;
        let share = |index: u32| (f64::from(index) + 0.5) / f64::from(PLACES);
        (0..PLACES).map(|index| self.value_at(bottom * share(index))).collect()
    }

    /// The same, with `change` added to every value below a place.
    pub(super) fn raised_below(&self, place: f64, change: f64) -> Self {
        let mut raised = self.clone();
        let mut first = self.layering.layer_at(place);
        if self.layering.ends(first, f64::INFINITY)[0] < place {
            raised.layering.interfaces.insert(first, Interface { place, kind: 0 });
            raised.values.insert(first, self.values[first]);
            first += 1;
        }
        raised.values[first..].iter_mut().for_each(|value| *value += change);
        raised
    }
}
