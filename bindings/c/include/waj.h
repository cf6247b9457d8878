/* waj: QCD amplitudes through two loops for pp -> W(-> l nu) + photon + jet.
 *
 * docs/bindings.md is the guide, and docs/conventions.md defines every quantity.
 *
 * Errors.   A function that can fail returns a status, and waj_last_error() says why it failed.
 *           It then sets its double outputs to NaN, its int outputs to 0 and its handle to NULL.
 * Threads.  Only the OLP_ functions have global state. Any number of threads may use a handle at once
 *           through functions that take it as const. The others need the handle to themselves.
 * Host.     Every function sets the floating-point state that it needs, and gives the caller's back,
 *           so traps, another rounding mode and flush-to-zero do no harm. A call needs 32 kB of the
 *           caller's stack. Processors other than x86-64 and AArch64 need 512 kB and the default state.
 * Versions. Handles are opaque, and no constant or signature here will change while the library
 *           is libwaj.so.1. Later versions may add functions, constants and statuses.
 */
#ifndef WAJ_H
#define WAJ_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Statuses. */
enum {
  WAJ_OK = 0,
  WAJ_FLAGGED = 1,        /* The value was written, but misses the target of digits or is not finite. */
  WAJ_BAD_ARGUMENT = 2,   /* A null pointer, an unknown constant, or a number out of range. */
  WAJ_BAD_POINT = 3,      /* The momenta are not a physical point. */
  WAJ_NOT_COMPILED = 4,   /* The value needs a term that this build of the library does not hold. */
  WAJ_NOT_EVALUATED = 5,  /* The evaluator's loop order, colour or precision does not give the value. */
  WAJ_INTERNAL_ERROR = 6, /* A fault in the library, which was caught. */
  WAJ_OUT_OF_MEMORY = 7   /* The memory that the call may need is not there. */
};

/* Channels, named after the incoming partons of legs 2 and 4. The first six make a W+. */
enum {
  WAJ_U_DBAR = 0,
  WAJ_DBAR_U = 1,
  WAJ_U_G = 2,
  WAJ_G_U = 3,
  WAJ_DBAR_G = 4,
  WAJ_G_DBAR = 5,
  WAJ_D_UBAR = 6,
  WAJ_UBAR_D = 7,
  WAJ_D_G = 8,
  WAJ_G_D = 9,
  WAJ_UBAR_G = 10,
  WAJ_G_UBAR = 11,
  WAJ_CHANNELS = 12 /* How many there are. */
};

/* Terms: a loop order, and the powers of N_c and n_f of which the term is the coefficient. */
enum {
  WAJ_TREE = 0,
  WAJ_ONE_LOOP_NC = 1,
  WAJ_ONE_LOOP_NF = 2,
  WAJ_TWO_LOOP_NC2 = 3,
  WAJ_TWO_LOOP_NC_NF = 4,
  WAJ_TWO_LOOP_NF2 = 5,
  WAJ_ONE_LOOP_INV_NC = 6,    /* 1/N_c. It needs WAJ_BEST_COLOUR or WAJ_FULL_COLOUR. */
  WAJ_TWO_LOOP_NF_INV_NC = 7, /* n_f/N_c. Likewise. */
  WAJ_TWO_LOOP_NC0 = 8,       /* N_c^0. It needs WAJ_FULL_COLOUR. */
  WAJ_TWO_LOOP_INV_NC2 = 9,   /* 1/N_c^2. Likewise. */
  WAJ_TWO_LOOP_Q = 10         /* The photon on a quark loop: (N_c - 4/N_c) times the sum of the charges. Likewise. */
};

/* Colours. With WAJ_BEST_COLOUR, WAJ_NLO and WAJ_ONE_LOOP_SQUARED are exact. WAJ_NNLO then has its exact
 * dependence on mu, but lacks the two-loop terms in N_c^0 and 1/N_c^2 at mu = sqrt(s), and the photon on a quark loop.
 * With WAJ_FULL_COLOUR every order is exact. At two loops it needs a library built with the feature full-colour. */
enum { WAJ_LEADING_COLOUR = 0, WAJ_BEST_COLOUR = 1, WAJ_FULL_COLOUR = 2 };

/* Helicities of the photon and the gluon, taken as outgoing. */
enum { WAJ_PLUS_PLUS = 0, WAJ_PLUS_MINUS = 1, WAJ_MINUS_PLUS = 2, WAJ_MINUS_MINUS = 3 };

/* Precisions. WAJ_AUTO estimates the correct digits, and raises the precision as needed. */
enum { WAJ_AUTO = 0, WAJ_DOUBLE = 1, WAJ_DOUBLE_DOUBLE = 2, WAJ_QUAD_DOUBLE = 3 };

/* Schemes of infrared subtraction. WAJ_CATANI is that of arXiv:2201.04075. */
enum { WAJ_CATANI = 0, WAJ_MSBAR = 1 };

/* Orders. The hard function is the sum of the first three; the last is a part of WAJ_NNLO. */
enum { WAJ_BORN = 0, WAJ_NLO = 1, WAJ_NNLO = 2, WAJ_ONE_LOOP_SQUARED = 3 };

/* The most results of one evaluation. Each takes about half a kilobyte. */
enum { WAJ_MAX_RESULTS = 4000000 };

typedef struct waj_evaluator waj_evaluator; /* Settings. */
typedef struct waj_results waj_results;     /* One evaluation, good for every scale and scheme. */

/* ---- The library ---- */

/* The version, such as "0.1.0". */
const char *waj_version(void);

/* Why this thread's last call that did not return WAJ_OK did not. Valid until the next such call. */
const char *waj_last_error(void);

/* The highest loop order of which this build holds a term with loop diagrams. */
int waj_highest_loop_order(void);

/* 1 if this build holds the term, and otherwise 0. */
int waj_term_is_compiled(int term);

/* The name of a channel, such as "u_dbar", or NULL if there is no such channel. */
const char *waj_channel_name(int channel);

/* The PDG codes of the incoming partons of legs 2 and 4, and of the outgoing one of leg 3. */
int waj_channel_partons(int channel, int partons[3]);

/* ---- Settings. A setter that fails changes nothing. ---- */

/* Makes an evaluator with the defaults that are given below. */
int waj_evaluator_new(waj_evaluator **evaluator);

/* Frees an evaluator. Its results stay valid. NULL is allowed. */
void waj_evaluator_free(waj_evaluator *evaluator);

/* 0, 1 or 2. Default: waj_highest_loop_order(). */
int waj_set_loops(waj_evaluator *evaluator, int loops);

/* Default: WAJ_AUTO. */
int waj_set_precision(waj_evaluator *evaluator, int precision);

/* The digits that WAJ_AUTO must reach, up to 14. Default: 8. */
int waj_set_target_digits(waj_evaluator *evaluator, double digits);

/* In GeV. Defaults: 80.41900244575617 and 2.0476. */
int waj_set_w_boson(waj_evaluator *evaluator, double mass, double width);

/* The terms that are evaluated, and summed in the hard function. Default: WAJ_LEADING_COLOUR. */
int waj_set_colour(waj_evaluator *evaluator, int colour);

/* The anomalous WWgamma couplings kappa - 1 and lambda, with no form factor. Defaults: 0. */
int waj_set_anomalous_couplings(waj_evaluator *evaluator, double dkappa, double lambda);

/* For the hard function. Defaults: 1/132.507, and 1 - (80.41900244575617/91.188)^2. */
int waj_set_electroweak(waj_evaluator *evaluator, double alpha, double sin2_theta_w);

/* N_c and n_f, for the hard function. Defaults: 3 and 5. */
int waj_set_colours_and_flavours(waj_evaluator *evaluator, int colours, int flavours);

/* ---- Evaluation ----
 *
 * A point is 24 doubles: E, px, py, pz in GeV of the photon, the first beam, the jet, the second
 * beam, the lepton (nu or e-) and the antilepton (e+ or nubar). All are outgoing, so the beams have
 * negative energy. Any frame will do. Points run side by side on SIMD lanes, so pass a few hundred
 * at a time if you can. One bad point fails the whole call, and the message gives its index.
 */

/* WAJ_OK if the momenta are a point that can be evaluated, and otherwise WAJ_BAD_POINT. */
int waj_check_point(const double *momenta);

/* Every point in every listed channel. Point p in channels[c] has the index p * n_channels + c. */
int waj_evaluate(const waj_evaluator *evaluator, size_t n_points, const double *momenta,
                 size_t n_channels, const int *channels, waj_results **results);

/* Each point in its own channel. Point p, in channels[p], has the index p. */
int waj_evaluate_events(const waj_evaluator *evaluator, size_t n_points, const double *momenta,
                        const int *channels, waj_results **results);

/* Frees results. NULL is allowed. */
void waj_results_free(waj_results *results);

/* ---- Results. Indices count from 0. For a flagged result these return WAJ_FLAGGED. ---- */

/* The sum over helicities of the squared tree amplitude, H0, in GeV^-4. */
int waj_h0(const waj_results *results, size_t index, double *value);

/* Re H/H0 for a term, at the scale mu in GeV. */
int waj_ratio(const waj_results *results, size_t index, int term, double mu, double *value);

/* A term of a finite helicity amplitude in GeV^-2, as its real and imaginary parts. */
int waj_amplitude(const waj_results *results, size_t index, int term, int helicity, double mu,
                  double value[2]);

/* An order of the hard function in GeV^-4, with its couplings and its spin and colour averages. */
int waj_hard_function(const waj_results *results, size_t index, int order, int scheme, double mu,
                      double alpha_s, double *value);

/* The estimated number of correct digits. Only WAJ_AUTO gives one. */
int waj_digits(const waj_results *results, size_t index, double *value);

/* The precision that gave the result. */
int waj_precision_used(const waj_results *results, size_t index, int *value);

/* ---- The Binoth Les Houches Accord, versions 1 and 2. docs/blha.md is the guide. ----
 *
 * A call that fails says why on standard error and in waj_last_error(). A program that declares
 * these functions itself can define WAJ_NO_BLHA.
 */
#ifndef WAJ_NO_BLHA

/* Reads a contract that `waj blha` wrote. The status is 1, or 0 on failure. */
void OLP_Start(const char *contract, int *status);

/* The library's name and version, and what to cite. */
void OLP_Info(char name[15], char version[15], char message[255]);

/* The status is 1 if the parameter is set, 2 if it is ignored, and 0 if the value cannot be used. */
void OLP_SetParameter(const char *name, const double *re, const double *im, int *status);

/* The same, from "name=value". */
void OLP_Option(const char *assignment, int *status);

/* Writes the parameters in use to a file, or to standard output for "-". */
void OLP_PrintParameter(const char *file);

/* Version 2. Momenta are E, px, py, pz, m of each leg, in the order of the subprocess's line, with
 * the beams incoming. The result has 4 places for Tree, Loop and HardFunction, 15 for ccTree and 72
 * for scTree. The accuracy is the estimated relative error. On failure it is infinite, and the
 * result is NaN. */
void OLP_EvalSubProcess2(const int *label, const double *momenta, const double *mu, double *result,
                         double *accuracy);

/* Version 1. The result is NaN on failure, and if it misses the target of digits. */
void OLP_EvalSubProcess(int label, const double *momenta, double mu, const double *alpha_s,
                        double *result);

/* The polarisation vector of positive helicity for the momentum p and the reference q, with the
 * phase that scTree has: the real and the imaginary part of each component in turn. */
void OLP_Polvec(const double p[4], const double q[4], double eps[8]);

#endif

#ifdef __cplusplus
}
#endif

#endif
