(* A Breit-Wigner resonance between two complex couplings. *)
{amplitude -> g[1] Conjugate[g[2]] propagator,
 propagator -> 1/(s - mass^2 + I mass width)}
