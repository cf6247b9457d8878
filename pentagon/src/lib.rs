//! The planar one-mass pentagon functions through weight four.
