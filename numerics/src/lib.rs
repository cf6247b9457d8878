//! Number types for generated kernels: SIMD lanes, complex, double-double, quad-double, prime fields.

pub mod prime;
