//! Gravity and magnetic grids.
