(* One-loop finite remainder, Nc term: four-point production amplitude, gluon +.
   The contractions Q(a,a), Q(a,b), Q(b,b) are phase*((matrix . monomials) . coefficients).
   docs/expressions.md defines every symbol.
   Made by: waj-derive expressions --term 1.nc --amplitude four-p *)

formatVersion = 1;
chirality = 1;
probes = {2, 4};
s23 = -ang[2,3]*sq[2,3];
s24 = -ang[2,4]*sq[2,4];
s34 = -ang[3,4]*sq[3,4];
q1 = s23 + s24;
q2 = s23 + s24 + s34;

phase = {
  ang[2,4]^2/ang[2,3],
  ang[2,4]^2*sq[2,3]/ang[2,3],
  ang[2,4]^2*ang[3,4]*sq[2,3]^2/(ang[2,3]*q1)
};

coefficients = {
  sq[3,4],
  q2/ang[3,4],
  1,
  q2/q1,
  1,
  q2/q1
};

monomials = {
  1, Pi^2, f[1,3], f[1,3]*f[1,4], f[1,3]*f[1,6], f[1,4], f[1,4]*f[1,6], f[1,6], f[1,6]^2, f[2,4], f[2,5]
};

matrix = SparseArray[{
  {1,1,1}->-1/2, {1,2,1}->-4, {1,2,2}->1/6, {1,2,3}->-5/3, {1,2,4}->-1, {1,2,5}->1, {1,2,6}->-5/3, {1,2,7}->1,
  {1,2,8}->3/2, {1,2,9}->-1, {1,2,10}->-1, {1,2,11}->-1, {2,3,1}->-1/2, {2,4,6}->-1, {2,4,8}->1, {3,5,1}->-1/2,
  {3,6,6}->-1/2, {3,6,8}->1/2
}, {3,6,11}];
