(* Tree level: four-point production amplitude, gluon +.
   The contractions Q(a,a), Q(a,b), Q(b,b) are phase*((matrix . monomials) . coefficients).
   docs/expressions.md defines every symbol.
   Made by: waj-derive expressions --term tree --amplitude four-p *)

formatVersion = 1;
chirality = 1;
probes = {2, 4};
s23 = -ang[2,3]*sq[2,3];
s24 = -ang[2,4]*sq[2,4];
s34 = -ang[3,4]*sq[3,4];
q1 = s23 + s24 + s34;

phase = {
  ang[2,4]^2*q1/(ang[2,3]*ang[3,4]),
  1,
  1
};

coefficients = {
  1
};

monomials = {
  1
};

matrix = SparseArray[{
  {1,1,1}->1
}, {3,1,1}];
