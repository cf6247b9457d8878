(* The squared tree amplitude for g g -> g g over g^4, averaged over spins and colours. *)
squared = 9/2 (3 - t (-s - t)/s^2 - s (-s - t)/t^2 - s t/(s + t)^2)
