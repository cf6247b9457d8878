/* The OLP_ functions with parameters, bad arguments and bad contracts. It writes its files where it runs. */

#include "../check.h"

#define SAYS(words) CHECK(strstr(waj_last_error(), words))

static const double POINT[24] = {BENCHMARK};
static double p[30];

/* The benchmark point, for lines with the photon, the jet, the lepton and the antilepton in that order. */
static void reset_point(void) {
  const int rows[6] = {1, 3, 0, 2, 4, 5};
  for (int i = 0; i < 6; ++i)
    for (int k = 0; k < 4; ++k) p[5 * i + k] = (i < 2 ? -1 : 1) * POINT[4 * rows[i] + k];
}

static int start(const char *text) {
  int status;
  FILE *file = fopen("calls.lh", "w");
  CHECK(fputs(text, file) >= 0 && !fclose(file));
  OLP_Start("calls.lh", &status);
  return status;
}

static int set(const char *name, double re, double im) {
  int status;
  OLP_SetParameter(name, &re, &im, &status);
  return status;
}

static int option(const char *assignment) {
  int status;
  OLP_Option(assignment, &status);
  return status;
}

static double result(int label, int place) {
  double r[4], mu = 91.2, accuracy;
  OLP_EvalSubProcess2(&label, p, &mu, r, &accuracy);
  CHECK(accuracy <= 1e-8);
  return r[place];
}

/* Both versions refuse the call, for this reason. */
static void refused(int label, const double *momenta, double mu, int length, const char *words) {
  double first[72] = {0}, second[72] = {0}, accuracy = 0, alpha_s = 0.118;
  OLP_EvalSubProcess(label, momenta, mu, &alpha_s, first);
  SAYS(words);
  OLP_EvalSubProcess2(&label, momenta, &mu, second, &accuracy);
  CHECK(isinf(accuracy));
  for (int k = 0; k < 72; ++k) CHECK(k < length ? isnan(first[k]) && isnan(second[k]) : second[k] == 0);
}

/* An order of the hard function, by the library's own interface. It frees the evaluator. */
static double hard(waj_evaluator *evaluator, int order, int scheme) {
  waj_results *results;
  double value;
  OK(waj_evaluate_events(evaluator, 1, POINT, (int[]){WAJ_U_DBAR}, &results));
  OK(waj_hard_function(results, 0, order, scheme, 91.2, 0.118, &value));
  waj_results_free(results);
  waj_evaluator_free(evaluator);
  return value;
}

static waj_evaluator *best(int loops) {
  waj_evaluator *evaluator;
  OK(waj_evaluator_new(&evaluator));
  OK(waj_set_loops(evaluator, loops));
  OK(waj_set_colour(evaluator, WAJ_BEST_COLOUR));
  return evaluator;
}

static double born(double mass, double width, double alpha, double sin2) {
  waj_evaluator *evaluator = best(0);
  OK(waj_set_w_boson(evaluator, mass, width));
  OK(waj_set_electroweak(evaluator, alpha, sin2));
  return hard(evaluator, WAJ_BORN, WAJ_CATANI);
}

#define U_DBAR "2 -1 -> 22 21 12 -11 | 1 "
#define U_SBAR "2 -3 -> 22 21 12 -11 | 1 "

/* g_s^2 e^6, at the default parameters. */
#define COUPLINGS (0.118 * pow(4 * acos(-1), 4) / pow(132.507, 3))

static void bad_calls_say_so(void) {
  refused(1, p, 1, 4, "OLP_Start");
  CHECK(start(U_DBAR "1\nAmplitudeType scTree | OK\n" U_DBAR "2\n") == 1);
  refused(3, p, 1, 4, "no label 3");
  refused(-1, p, 1, 4, "no label -1");
  refused(1, NULL, 1, 4, "momenta is a null pointer");
  refused(1, p, 0, 4, "scale");
  refused(1, p, NAN, 4, "scale");
  p[11] += 1;
  refused(2, p, 1, 72, "photon) is off shell");
  p[11] = NAN;
  refused(1, p, 1, 4, "not a finite number");
  reset_point();
  double r[4], eps[8], z[4] = {2, 0, 0, 2};
  OLP_EvalSubProcess(1, p, 1, (double[]){-1}, r);
  CHECK(isnan(r[3]) && strstr(waj_last_error(), "alpha_s"));
  OLP_Polvec(z, z, eps);
  CHECK(isnan(eps[2]) && strstr(waj_last_error(), "parallel"));
  OLP_EvalSubProcess2(NULL, NULL, NULL, NULL, NULL), OLP_Polvec(NULL, NULL, NULL), OLP_Info(NULL, NULL, NULL);
  OLP_SetParameter(NULL, NULL, NULL, NULL), OLP_Option(NULL, NULL), OLP_PrintParameter(NULL), OLP_Start(NULL, NULL);
  SAYS("null pointer");
}

static void bad_contracts_do_not_start(void) {
  const char *cases[][2] = {
      {"2 -1 -> 22 21 12 -11\n", "calls.lh:1: the line has no answer"},
      {U_DBAR "1\n" U_SBAR "1\n", "calls.lh:2: the label 1 is used twice"},
      {"CorrectionType EW | OK\n" U_DBAR "1\n", "calls.lh:1: \"EW\" is not provided"},
      {"CorrectionType QCD | Error: no\n" U_DBAR "1\n", "must be `OK`"},
      {"2 -1 -> 22 21 21 12 -11 | 1 1\n", "real emission"},
      {"2 -1 -> 22 21 12 -11 | OK\n", "must be `1 LABEL`"},
      {"2 -1 -> 22 21 12 -11 | 2 1 2\n", "after a bar"},
      {"W_mass 100 | OK\n" U_DBAR "1\n", "do not fit together"},
      {U_DBAR "1\n# waj contract, format 2\n", "needs a later waj"},
      {"", "grants no subprocess"}};
  for (size_t k = 0; k < sizeof cases / sizeof *cases; ++k) {
    CHECK(start(U_DBAR "1\n") == 1 && start(cases[k][0]) == 0);
    SAYS(cases[k][1]);
    refused(1, p, 1, 4, "OLP_Start");
  }
  int status;
  OLP_Start("absent.lh", &status);
  CHECK(status == 0 && strstr(waj_last_error(), "absent.lh"));
}

static void a_contract_sets_parameters_until_the_next(void) {
  CHECK(start("W_mass 80 | OK\nW_width 3 | OK\nsin_th_2 0.25 | OK\nalpha 0.01 | OK\nVus 0 0.5 | OK\n" U_DBAR "7\n" U_SBAR "8\n"));
  CLOSE(result(7, 3), born(80, 3, 0.01, 0.25));
  CLOSE(result(8, 3), result(7, 3) / 4);
  CHECK(start(U_DBAR "1\n" U_SBAR "2\nOperationMode CouplingsStrippedOff | OK\n" U_SBAR "3\n"));
  CLOSE(result(1, 3), hard(best(0), WAJ_BORN, WAJ_CATANI));
  CHECK(result(2, 3) == 0);
  for (int k = 0; k < 4; ++k) CLOSE(result(3, k) * COUPLINGS, result(1, k));
}

static void the_hard_function_comes_through_two_loops(void) {
  int started = start("AmplitudeType HardFunction | OK\n" U_DBAR "1\nExtra HardFunctionScheme msbar | OK\n" U_DBAR "2\n"
                      "OperationMode CouplingsStrippedOff | OK\n" U_DBAR "3\n");
  CHECK(started == waj_term_is_compiled(WAJ_TWO_LOOP_NC2));
  const int orders[4] = {WAJ_NNLO, WAJ_ONE_LOOP_SQUARED, WAJ_NLO, WAJ_BORN};
  for (int k = 0; started && k < 8; ++k) CLOSE(result(1 + k / 4, k % 4), hard(best(2), orders[k % 4], k / 4));
  for (int k = 0; started && k < 4; ++k) CLOSE(result(3, k) * COUPLINGS, result(2, k));
}

static void the_hard_function_at_full_colour_needs_every_term(void) {
  int started = start("AmplitudeType HardFunction | OK\nHardFunctionColour full | OK\n" U_DBAR "1\n");
  CHECK(started == waj_term_is_compiled(WAJ_TWO_LOOP_NC0));
  started = start("AmplitudeType HardFunction | OK\nHardFunctionColour best | OK\n" U_DBAR "1\n");
  CHECK(started == waj_term_is_compiled(WAJ_TWO_LOOP_NC2));
  if (started) CLOSE(result(1, 0), hard(best(2), WAJ_NNLO, WAJ_CATANI));
}

static void calls_set_parameters_for_good(void) {
  CHECK(option("wW = 2.5d0") == 1 && start(U_DBAR "1\n2 -5 -> 22 21 12 -11 | 1 2\n"));
  CHECK(set("mass(23)", 91, 0) == 1 && set("mass(24)", 80, 0) == 1 && set("Gf", 1.2e-5, 0) == 1);
  CHECK(set("mass(25)", 125, 0) == 2 && set("nonsense", 1, 0) == 2 && option("mH=125") == 2);
  CHECK(!set("mass(24)", -1, 0) && !set("mass(24)", 80, 1) && !set("alpha", NAN, 0) && !option("mW") && !option("mW=x"));
  double sin2 = 1 - 80.0 * 80 / (91 * 91), expected = born(80, 2.5, sqrt(2) * 1.2e-5 * 80 * 80 * sin2 / acos(-1), sin2);
  CLOSE(result(1, 3), expected);

  /* A massive bottom quark leaves the loops, which changes the single pole by -1/3, and cannot be a leg. */
  double five = result(1, 1);
  CHECK(set("mass(5)", 4.75, 0) == 1);
  CLOSE(result(1, 1) - five, -expected * 0.118 / (6 * acos(-1)));
  refused(2, p, 1, 4, "particle 5 is given a mass");

  char text[512] = "";
  OLP_PrintParameter("parameters.lh");
  FILE *file = fopen("parameters.lh", "r");
  CHECK(file && fread(text, 1, sizeof text - 1, file) && !fclose(file));
  CHECK(strstr(text, "width(24)    2.5\n") && strstr(text, "Nf           4\n"));

  waj_evaluator *anomalous = best(0);
  CHECK(set("dkappa_gamma", 0.1, 0) == 1 && set("lambda_gamma", 0.2, 0) == 1 && set("alpha", 0.01, 0) == 1);
  OK(waj_set_w_boson(anomalous, 80, 2.5));
  OK(waj_set_electroweak(anomalous, 0.01, sin2));
  OK(waj_set_anomalous_couplings(anomalous, 0.1, 0.2));
  CLOSE(result(1, 3), hard(anomalous, WAJ_BORN, WAJ_CATANI));

  CHECK(set("mass(24)", 100, 0) == 1);
  refused(1, p, 1, 4, "do not fit together");
}

/* POWHEG passes on the masses that its shower uses, and says how many quarks are light. */
static void masses_of_light_particles_change_nothing(void) {
  CHECK(option("mW=80") && option("mB=0") && start("4 -5 -> 22 21 14 -13 | 1 1\n") && option("VCB=0.04"));
  double massless = result(1, 2);
  const char *options[] = {"Nf=5", "me=0.0005109989", "mmu=0.1056583668", "mC=1.5", "mB=4.75", "mBMS=4.75", "CVDU=0.97"};
  for (int k = 0; k < 7; ++k) CHECK(option(options[k]) == 1 + (k > 4));
  CHECK(result(1, 2) == massless && massless != 0);
  CHECK(option("Nf=4"));
  refused(1, p, 1, 4, "particle 5 is given a mass");
}

static void the_library_names_itself_and_its_polarisation(void) {
  char name[15], version[15], message[255];
  OLP_Info(name, version, message);
  CHECK(!strcmp(name, "waj") && !strcmp(version, waj_version()) && strstr(message, "2201.04075"));
  /* Positive helicity along the z axis is (0, 1, i, 0)/sqrt(2), up to its phase. */
  double eps[8];
  OLP_Polvec((double[]){2, 0, 0, 2}, (double[]){3, 0, 0, -3}, eps);
  CLOSE(eps[2] * eps[5] - eps[3] * eps[4], 0.5);
}

int main(void) {
  reset_point();
  bad_calls_say_so();
  bad_contracts_do_not_start();
  a_contract_sets_parameters_until_the_next();
  the_hard_function_comes_through_two_loops();
  the_hard_function_at_full_colour_needs_every_term();
  calls_set_parameters_for_good();
  masses_of_light_particles_change_nothing();
  the_library_names_itself_and_its_polarisation();
  return 0;
}
