/* The C interface as a C99 program sees it: values, statuses, bad arguments and threads. */

#include <pthread.h>

#include "check.h"

/* The benchmark point, then a point with s56 = 256 GeV^2 exactly. */
static const double POINTS[48] = {
    BENCHMARK,
    5, 3, 0, 4,  -14, 0, 0, -14,  3, -3, 0, 0,  -10, 0, 0, 10,  8, 0, 8, 0,  8, 0, -8, 0};

static const int CHANNELS[2] = {WAJ_U_DBAR, WAJ_G_D};

/* At the benchmark point, from tests/data/one-loop.values.tsv. */
static const double H0[2] = {3.29224527108905e-9, 2.59919214771615e-10};

static waj_evaluator *at_order(int loops) {
  waj_evaluator *evaluator;
  OK(waj_evaluator_new(&evaluator));
  OK(waj_set_loops(evaluator, loops));
  return evaluator;
}

/* Both points in both channels. The results outlive the evaluator. */
static waj_results *finish(waj_evaluator *evaluator) {
  waj_results *results;
  OK(waj_evaluate(evaluator, 2, POINTS, 2, CHANNELS, &results));
  waj_evaluator_free(evaluator);
  return results;
}

static double h0(const waj_results *results, size_t index) {
  double value;
  OK(waj_h0(results, index, &value));
  return value;
}

static void batches_and_events_are_indexed_as_documented(void) {
  waj_evaluator *evaluator = at_order(0);
  waj_results *events, *none;
  OK(waj_evaluate_events(evaluator, 2, POINTS, CHANNELS, &events));
  OK(waj_evaluate_events(evaluator, 0, NULL, NULL, &none));
  waj_results *batch = finish(evaluator);
  CLOSE(h0(batch, 0), H0[0]);
  CLOSE(h0(batch, 1), H0[1]);
  CHECK(h0(events, 0) == h0(batch, 0) && h0(events, 1) == h0(batch, 3));
  waj_results_free(batch);
  waj_results_free(events);
  waj_results_free(none);

  int partons[3];
  OK(waj_channel_partons(WAJ_G_D, partons));
  CHECK(partons[0] == 21 && partons[1] == 1 && partons[2] == 2);
  CHECK(!strcmp(waj_channel_name(WAJ_G_D), "g_d") && !waj_channel_name(WAJ_CHANNELS));
}

static void each_term_is_right_or_reported_absent(void) {
  /* u_dbar in the table of squared finite remainders of arXiv:2201.04075. */
  const double ratios[] = {1, -20.4269208141, 4.22462265354, 483.506205134, -222.568846475, 22.1747738519};
  waj_results *full = finish(at_order(2)), *tree_only = finish(at_order(0));
  double value, tree[2], loop[2];
  for (int term = WAJ_TREE; term <= WAJ_TWO_LOOP_NF2; ++term) {
    if (!waj_term_is_compiled(term)) {
      FAILS(waj_ratio(full, 0, term, 1, &value), WAJ_NOT_COMPILED, "not compiled in");
      FAILS(waj_amplitude(full, 0, term, WAJ_PLUS_PLUS, 1, loop), WAJ_NOT_COMPILED, "not compiled in");
      CHECK(isnan(value) && isnan(loop[0]) && isnan(loop[1]));
      FAILS(waj_hard_function(full, 0, WAJ_NNLO, WAJ_CATANI, 1, 0.1, &value), WAJ_NOT_COMPILED, "term");
      continue;
    }
    OK(waj_ratio(full, 0, term, 1, &value));
    CHECK(fabs(value / ratios[term] - 1) < 1e-8);
    double interference = 0;
    for (int helicity = WAJ_PLUS_PLUS; helicity <= WAJ_MINUS_MINUS; ++helicity) {
      OK(waj_amplitude(full, 0, WAJ_TREE, helicity, 1, tree));
      OK(waj_amplitude(full, 0, term, helicity, 1, loop));
      interference += tree[0] * loop[0] + tree[1] * loop[1];
    }
    CLOSE(interference, value * H0[0]);
    if (term == WAJ_TREE) continue;
    FAILS(waj_ratio(tree_only, 0, term, 1, &value), WAJ_NOT_EVALUATED, "loop order");
    CHECK(isnan(value));
  }
  CHECK(!waj_term_is_compiled(-1) && !waj_term_is_compiled(99));
  waj_results_free(full);
  waj_results_free(tree_only);
}

static void full_colour_is_there_or_refused(void) {
  waj_evaluator *evaluator = at_order(2);
  double ratio;
  if (!waj_term_is_compiled(WAJ_TWO_LOOP_Q)) {
    FAILS(waj_set_colour(evaluator, WAJ_FULL_COLOUR), WAJ_NOT_COMPILED, "full-colour");
    waj_results *results = finish(evaluator);
    FAILS(waj_ratio(results, 0, WAJ_TWO_LOOP_Q, 1, &ratio), WAJ_NOT_COMPILED, "full-colour");
    waj_results_free(results);
    return;
  }
  OK(waj_set_colour(evaluator, WAJ_FULL_COLOUR));
  waj_results *full = finish(evaluator), *leading = finish(at_order(2));
  FAILS(waj_ratio(leading, 0, WAJ_TWO_LOOP_Q, 1, &ratio), WAJ_NOT_EVALUATED, "WAJ_FULL_COLOUR");
  const double expected[3] = {-199.3176097590721, 31.383627181443565, 0.6546430407193475}; /* From waj-derive eval. */
  for (int k = 0; k < 3; ++k) {
    OK(waj_ratio(full, 0, WAJ_TWO_LOOP_NC0 + k, 1, &ratio));
    CLOSE(ratio, expected[k]);
  }
  OK(waj_hard_function(full, 0, WAJ_NNLO, WAJ_CATANI, 1, 0.1, &ratio));
  waj_results_free(full);
  waj_results_free(leading);
}

static void colour_and_anomalous_couplings_are_settings(void) {
  waj_evaluator *evaluator = at_order(1);
  FAILS(waj_set_colour(evaluator, 3), WAJ_BAD_ARGUMENT, "colour");
  OK(waj_set_colour(evaluator, WAJ_BEST_COLOUR));
  waj_results *best = finish(evaluator), *leading = finish(at_order(1));
  double ratio, born, nlo[2];
  FAILS(waj_ratio(leading, 0, WAJ_ONE_LOOP_INV_NC, 1, &ratio), WAJ_NOT_EVALUATED, "WAJ_BEST_COLOUR");
  OK(waj_ratio(best, 0, WAJ_ONE_LOOP_INV_NC, 1, &ratio));
  CLOSE(ratio, 3.4202237750264964); /* From tests/data/one-loop.inv_nc.tsv. */
  OK(waj_hard_function(best, 0, WAJ_BORN, WAJ_CATANI, 1, 0.1, &born));
  OK(waj_hard_function(best, 0, WAJ_NLO, WAJ_CATANI, 1, 0.1, &nlo[0]));
  OK(waj_hard_function(leading, 0, WAJ_NLO, WAJ_CATANI, 1, 0.1, &nlo[1]));
  CLOSE(nlo[0] - nlo[1], born * 0.1 / (8 * atan(1)) * ratio / 3);
  waj_results_free(best);
  waj_results_free(leading);

  /* From tests/data/anomalous.tree.tsv. */
  const double rows[2][3] = {{0.5, 0, 3.3145271170787976e-9}, {0, 0.1, 3.4950107053194335e-9}};
  for (int row = 0; row < 2; ++row) {
    evaluator = at_order(0);
    OK(waj_set_anomalous_couplings(evaluator, rows[row][0], rows[row][1]));
    FAILS(waj_set_anomalous_couplings(evaluator, 0, NAN), WAJ_BAD_ARGUMENT, "lambda");
    waj_results *results = finish(evaluator);
    CLOSE(h0(results, 0), rows[row][2]);
    waj_results_free(results);
  }
}

static void the_hard_function_uses_the_couplings(void) {
  const double four_pi = 16 * atan(1), alpha = 0.01, sin2 = 0.25, alpha_s = 0.2, nc = 4, nf = 2;
  waj_evaluator *evaluator = at_order(2);
  OK(waj_set_electroweak(evaluator, alpha, sin2));
  OK(waj_set_colours_and_flavours(evaluator, 4, 2));
  waj_results *results = finish(evaluator);
  double order[4], r[6], a = alpha_s / four_pi;
  for (int term = WAJ_TREE; term <= WAJ_TWO_LOOP_NF2; ++term) waj_ratio(results, 0, term, 50, &r[term]);
  for (int k = WAJ_BORN; k <= WAJ_ONE_LOOP_SQUARED; ++k)
    waj_hard_function(results, 0, k, WAJ_CATANI, 50, alpha_s, &order[k]);
  double couplings = 2 * pow(four_pi * alpha, 3) / (sin2 * sin2) * four_pi * alpha_s;
  double born = couplings * (nc * nc - 1) / (4 * nc * nc) * H0[0];
  CLOSE(order[WAJ_BORN], born);
  CLOSE(order[WAJ_NLO], born * 2 * a * (nc * r[WAJ_ONE_LOOP_NC] + nf * r[WAJ_ONE_LOOP_NF]));
  CHECK(order[WAJ_ONE_LOOP_SQUARED] >= order[WAJ_NLO] * order[WAJ_NLO] / (4 * born));
  double second = nc * nc * r[WAJ_TWO_LOOP_NC2] + nc * nf * r[WAJ_TWO_LOOP_NC_NF] + nf * nf * r[WAJ_TWO_LOOP_NF2];
  CHECK(!isnan(second) == !isnan(order[WAJ_NNLO]));
  if (!isnan(second)) CLOSE(order[WAJ_NNLO], born * 2 * a * a * second + order[WAJ_ONE_LOOP_SQUARED]);
  waj_results_free(results);
}

static void accuracy_is_reported(void) {
  double digits, value;
  int used;
  for (int precision = WAJ_AUTO; precision <= WAJ_QUAD_DOUBLE; ++precision) {
    waj_evaluator *evaluator = at_order(0);
    OK(waj_set_precision(evaluator, precision));
    waj_results *results = finish(evaluator);
    OK(waj_precision_used(results, 0, &used));
    int status = waj_digits(results, 0, &digits);
    if (precision == WAJ_AUTO) CHECK(status == WAJ_OK && digits > 8 && used == WAJ_DOUBLE);
    else CHECK(status == WAJ_NOT_EVALUATED && isnan(digits) && used == precision);
    waj_results_free(results);
  }

  /* With no width, the second point lies on the pole of a W boson of 16 GeV. */
  waj_evaluator *on_pole = at_order(0);
  OK(waj_set_w_boson(on_pole, 16, 0));
  waj_results *results = finish(on_pole);
  OK(waj_h0(results, 0, &value));
  FAILS(waj_h0(results, 2, &value), WAJ_FLAGGED, "result 2");
  CHECK(waj_digits(results, 2, &digits) == WAJ_FLAGGED && digits < 8);
  waj_results_free(results);
}

static void bad_settings_change_nothing(void) {
  waj_evaluator *evaluator = at_order(0);
  FAILS(waj_set_loops(evaluator, 3), WAJ_BAD_ARGUMENT, "loop order");
  FAILS(waj_set_loops(evaluator, 256), WAJ_BAD_ARGUMENT, "256 loops");
  FAILS(waj_set_precision(evaluator, -1), WAJ_BAD_ARGUMENT, "precision");
  FAILS(waj_set_target_digits(evaluator, 30), WAJ_BAD_ARGUMENT, "digits");
  FAILS(waj_set_w_boson(evaluator, 50, NAN), WAJ_BAD_ARGUMENT, "width");
  FAILS(waj_set_electroweak(evaluator, 137, 0.2), WAJ_BAD_ARGUMENT, "alpha");
  FAILS(waj_set_colours_and_flavours(evaluator, 3, -5), WAJ_BAD_ARGUMENT, "flavours");
  FAILS(waj_set_loops(NULL, 1), WAJ_BAD_ARGUMENT, "null");
  FAILS(waj_evaluator_new(NULL), WAJ_BAD_ARGUMENT, "null");
  waj_results *results = finish(evaluator);
  CLOSE(h0(results, 0), H0[0]);
  waj_results_free(results);
}

static void bad_arguments_are_refused(void) {
  waj_evaluator *evaluator = at_order(0);
  waj_results *good = finish(at_order(0)), *results = good;
  double points[48], value = 1;
  const int unknown = WAJ_CHANNELS;
  memcpy(points, POINTS, sizeof points);
  points[24] = 6;
  OK(waj_check_point(points));
  FAILS(waj_check_point(points + 24), WAJ_BAD_POINT, "off shell");
  FAILS(waj_evaluate(evaluator, 2, points, 2, CHANNELS, &results), WAJ_BAD_POINT, "point 1: p1");
  CHECK(results == NULL);
  FAILS(waj_evaluate(evaluator, 1, points, 1, &unknown, &results), WAJ_BAD_ARGUMENT, "channel");
  FAILS(waj_evaluate(evaluator, 1, NULL, 2, CHANNELS, &results), WAJ_BAD_ARGUMENT, "momenta");
  FAILS(waj_evaluate(evaluator, 1, points, 2, NULL, &results), WAJ_BAD_ARGUMENT, "channels");
  FAILS(waj_evaluate(evaluator, 1, points, 2, CHANNELS, NULL), WAJ_BAD_ARGUMENT, "results");
  FAILS(waj_evaluate(NULL, 1, points, 2, CHANNELS, &results), WAJ_BAD_ARGUMENT, "evaluator");
  FAILS(waj_evaluate(evaluator, WAJ_MAX_RESULTS / 2 + 1, points, 2, CHANNELS, &results), WAJ_BAD_ARGUMENT, "one call");
  FAILS(waj_evaluate_events(evaluator, (size_t)-1, points, CHANNELS, &results), WAJ_BAD_ARGUMENT, "one call");

  FAILS(waj_h0(good, 4, &value), WAJ_BAD_ARGUMENT, "no result 4");
  CHECK(isnan(value));
  FAILS(waj_h0(NULL, 0, &value), WAJ_BAD_ARGUMENT, "null");
  FAILS(waj_h0(good, 0, NULL), WAJ_BAD_ARGUMENT, "null");
  FAILS(waj_ratio(good, 0, 11, 1, &value), WAJ_BAD_ARGUMENT, "term");
  FAILS(waj_ratio(good, 0, WAJ_TREE, 0, &value), WAJ_BAD_ARGUMENT, "mu");
  FAILS(waj_hard_function(good, 0, WAJ_BORN, 2, 1, 0.1, &value), WAJ_BAD_ARGUMENT, "scheme");
  FAILS(waj_hard_function(good, 0, WAJ_BORN, WAJ_MSBAR, 1, -0.1, &value), WAJ_BAD_ARGUMENT, "alpha_s");
  waj_results_free(good);
  waj_results_free(NULL);
  waj_evaluator_free(evaluator);
  waj_evaluator_free(NULL);
}

struct job {
  const waj_evaluator *evaluator;
  size_t number;
};

/* Each thread must get its own values and its own error messages. */
static void *work(void *argument) {
  const struct job *job = argument;
  char message[32];
  snprintf(message, sizeof message, "no result %zu", 10 + job->number);
  CHECK(!*waj_last_error());
  for (int round = 0; round < 200; ++round) {
    waj_results *results;
    double value;
    OK(waj_evaluate_events(job->evaluator, 1, POINTS, &CHANNELS[job->number % 2], &results));
    CHECK(round == 0 || strstr(waj_last_error(), message));
    CLOSE(h0(results, 0), H0[job->number % 2]);
    FAILS(waj_h0(results, 10 + job->number, &value), WAJ_BAD_ARGUMENT, message);
    waj_results_free(results);
  }
  return NULL;
}

static void threads_share_an_evaluator(void) {
  waj_evaluator *evaluator = at_order(1);
  pthread_t threads[4];
  struct job jobs[4];
  for (size_t k = 0; k < 4; ++k) {
    jobs[k] = (struct job){evaluator, k};
    CHECK(!pthread_create(&threads[k], NULL, work, &jobs[k]));
  }
  for (size_t k = 0; k < 4; ++k) CHECK(!pthread_join(threads[k], NULL));
  waj_evaluator_free(evaluator);
}

int main(void) {
  batches_and_events_are_indexed_as_documented();
  each_term_is_right_or_reported_absent();
  accuracy_is_reported();
  bad_settings_change_nothing();
  bad_arguments_are_refused();
  threads_share_an_evaluator();
  colour_and_anomalous_couplings_are_settings();
  full_colour_is_there_or_refused();
  the_hard_function_uses_the_couplings();
  printf("%s\n", waj_version());
  return 0;
}
