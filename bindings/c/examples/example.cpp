// The benchmark point in every channel, then the hard function at three scales.
//
//     c++ example.cpp $(pkg-config --cflags --libs waj) -o example && ./example

#include <waj.h>

#include <cstdio>
#include <memory>
#include <numeric>
#include <stdexcept>
#include <vector>

// Any status but WAJ_OK, a flagged result included, becomes an exception.
static void check(int status) {
  if (status != WAJ_OK) throw std::runtime_error(waj_last_error());
}

int main() try {
  // E, px, py, pz of the photon, a beam, the jet, a beam, the lepton and the antilepton.
  const double momenta[] = {
      88.551333054503033, -22.100690287689979, 40.080353191685333,  -75.805430956936632,
      -500.0,             0.0,                 0.0,                 -500.0,
      328.32941922709857, -103.8496118834563,  -301.93375538954012, 76.494921387165888,
      -500.0,             0.0,                 0.0,                 500.0,
      152.35810946743065, -105.88095966659219, -97.709638326975696, 49.548385226792812,
      430.76113825096775, 231.83126183773847,  359.56304052483048,  -50.237875657022068};
  std::vector<int> channels(WAJ_CHANNELS);
  std::iota(channels.begin(), channels.end(), 0);

  waj_evaluator *evaluator;
  check(waj_evaluator_new(&evaluator));
  std::shared_ptr<waj_evaluator> evaluator_owner(evaluator, waj_evaluator_free);
  check(waj_set_loops(evaluator, 1));
  check(waj_set_target_digits(evaluator, 10));

  waj_results *results;
  check(waj_evaluate(evaluator, 1, momenta, channels.size(), channels.data(), &results));
  std::shared_ptr<waj_results> results_owner(results, waj_results_free);

  std::printf("channel            h0       1.nc       1.nf\n");
  for (size_t index = 0; index < channels.size(); ++index) {
    double h0, nc, nf;
    check(waj_h0(results, index, &h0));
    check(waj_ratio(results, index, WAJ_ONE_LOOP_NC, 1.0, &nc));
    check(waj_ratio(results, index, WAJ_ONE_LOOP_NF, 1.0, &nf));
    std::printf("%-7s %13.6E %10.6f %10.6f\n", waj_channel_name(channels[index]), h0, nc, nf);
  }

  // The same results serve every scale and scheme.
  std::printf("     mu          born           nlo\n");
  const struct { double mu, alpha_s; } scales[] = {{45.6, 0.132}, {91.2, 0.118}, {182.4, 0.107}};
  for (const auto &scale : scales) {
    double born, nlo;
    check(waj_hard_function(results, 0, WAJ_BORN, WAJ_MSBAR, scale.mu, scale.alpha_s, &born));
    check(waj_hard_function(results, 0, WAJ_NLO, WAJ_MSBAR, scale.mu, scale.alpha_s, &nlo));
    std::printf("%7.1f %13.6E %13.6E\n", scale.mu, born, nlo);
  }
} catch (const std::exception &error) {
  std::fprintf(stderr, "waj: %s\n", error.what());
  return 1;
}
