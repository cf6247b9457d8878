//! Leading-colour QCD amplitudes for W-boson, photon and jet production.
