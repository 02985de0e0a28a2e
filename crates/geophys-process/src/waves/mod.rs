//! Dispersion curves from seismic records.
