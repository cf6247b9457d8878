(* Two-loop finite remainder, nf^2 term, over the tree.
   For every helicity, the term is the tree times matrix . monomials.
   docs/expressions.md defines every symbol.
   Made by: waj-derive expressions --term 2.nf2 *)

formatVersion = 1;

monomials = {
  Pi^2, f[1,3], f[1,3]^2, f[1,3]*f[1,4], f[1,4], f[1,4]^2
};

matrix = SparseArray[{
  {1}->1/108, {2}->-5/27, {3}->5/72, {4}->1/36, {5}->-5/27, {6}->5/72
}, {6}];
