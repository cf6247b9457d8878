(* Tree level: five-point production amplitude, photon +, gluon -.
   The contractions Q(a,a), Q(a,b), Q(b,b) are phase*((matrix . monomials) . coefficients).
   docs/expressions.md defines every symbol.
   Made by: waj-derive expressions --term tree --amplitude five-pm *)

formatVersion = 1;
chirality = -1;
probes = {2, 4};
s13 = -ang[1,3]*sq[1,3];
s14 = -ang[1,4]*sq[1,4];
s24 = -ang[2,4]*sq[2,4];
s34 = -ang[3,4]*sq[3,4];
q1 = -ang[2,3]*sq[1,3] - ang[2,4]*sq[1,4];
q2 = s13 + s14 + s34;
q3 = s14 + s24 + s34;

phase = {
  1,
  ang[3,4]*sq[1,2]*sq[2,4]^2/(ang[1,3]*sq[2,3]*sq[3,4]),
  ang[3,4]*sq[2,4]^2/(ang[1,4]*sq[3,4])
};

coefficients = {
  1,
  q1/q2 + q3/(ang[1,3]*sq[2,3]) - ang[2,3]/ang[1,3]
};

monomials = {
  1
};

matrix = SparseArray[{
  {2,1,1}->1/2, {3,2,1}->-1
}, {3,2,1}];
