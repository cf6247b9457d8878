(* One-loop finite remainder, nf term, over the tree.
   For every helicity, the term is the tree times matrix . monomials.
   docs/expressions.md defines every symbol.
   Made by: waj-derive expressions --term 1.nf *)

formatVersion = 1;

monomials = {
  f[1,3], f[1,4]
};

matrix = SparseArray[{
  {1}->1/6, {2}->1/6
}, {2}];
