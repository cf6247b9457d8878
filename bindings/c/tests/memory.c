/* No lack of memory ends the program, and no job needs a large stack. It needs Linux's /proc. */

#define _POSIX_C_SOURCE 200809L

#include <pthread.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

static const double POINT[24] = {BENCHMARK};

/* The photon is so near the jet that the default precision climbs to quad-double. */
static const double COLLINEAR[24] = {
  19.69148010114893, -0.34288347490634474, 18.78957133031363, -5.8812268039616,
  -37.7098774983094, 0.0, 0.0, -37.7098774983094,
  12.19336279175061, -0.21232066508487935, 11.634882702336057, -3.641774376496623,
  -77.29652878296282, 0.0, 0.0, 77.29652878296282,
  51.23102662958, 14.893533271330222, -8.518798765044982, -48.27246444731388,
  31.89053675879268, -14.338329131338998, -21.905655267604708, 18.20881434311869,
};

struct job {
  int loops, precision; /* With -1 loops it is a call through the accord. */
  size_t points, channels;
  int is_collinear, repeats;
};

static double points[600][24];
static int channels[100000];

static int through_the_accord(void) {
  /* The beams, and then the other rows in order. */
  double p[30] = {0}, r[4], mu = 1, accuracy;
  int status, label = 1, rows[6] = {1, 3, 0, 2, 4, 5};
  for (int k = 0; k < 24; ++k) p[k / 4 * 5 + k % 4] = (k < 8 ? -1 : 1) * POINT[4 * rows[k / 4] + k % 4];
  OLP_Start("memory.lh", &status);
  if (status == 1) OLP_Option("mW=80", &status);
  if (status == 1) OLP_EvalSubProcess2(&label, p, &mu, r, &accuracy);
  if (status == 1 && accuracy < 1e-8) return WAJ_OK;
  return strstr(waj_last_error(), "memory") ? WAJ_OUT_OF_MEMORY : WAJ_INTERNAL_ERROR;
}

static int run(const struct job *job) {
  if (job->loops < 0) return through_the_accord();
  waj_evaluator *evaluator;
  waj_results *results = NULL;
  int status = waj_evaluator_new(&evaluator);
  if (!status) status = waj_set_loops(evaluator, job->loops);
  if (!status) status = waj_set_colour(evaluator, waj_term_is_compiled(WAJ_TWO_LOOP_Q) ? WAJ_FULL_COLOUR : WAJ_BEST_COLOUR);
  if (!status) status = waj_set_precision(evaluator, job->precision);
  const double *momenta = job->is_collinear ? COLLINEAR : points[0];
  for (int call = 0; !status && call <= job->repeats; ++call) {
    status = waj_evaluate(evaluator, job->points, momenta, job->channels, channels, &results);
    CHECK(!status == !!results);
    waj_results_free(results);
  }
  waj_evaluator_free(evaluator);
  return status;
}

static void limit_growth(size_t bytes) {
  size_t pages;
  FILE *file = fopen("/proc/self/statm", "r");
  CHECK(file && fscanf(file, "%zu", &pages) == 1 && !fclose(file));
  bytes += pages * sysconf(_SC_PAGESIZE);
  CHECK(!setrlimit(RLIMIT_AS, &(struct rlimit){bytes, bytes}));
}

static void *volatile hoard;

static void use_up_the_heap(void) {
  for (size_t size = 1 << 20; size; size -= size > 1024 ? size / 2 : 8)
    while ((hoard = malloc(size))) continue;
}

/* Whether a fresh process does the job with so much more memory, or with none at all. It must not die. */
static int succeeds(const struct job *job, size_t bytes) {
  int status;
  pid_t child = fork();
  if (!child) {
    CHECK(freopen("memory.log", "w", stderr));
    limit_growth(bytes);
    if (!bytes) {
      use_up_the_heap();
      CHECK(waj_check_point((double[24]){0}) == WAJ_BAD_POINT && !waj_channel_name(-1));
    }
    _exit(run(job));
  }
  CHECK(waitpid(child, &status, 0) == child && WIFEXITED(status));
  CHECK(WEXITSTATUS(status) == WAJ_OK || WEXITSTATUS(status) == WAJ_OUT_OF_MEMORY);
  return WEXITSTATUS(status) == WAJ_OK;
}

/* If the library asks for too little beforehand, it dies just above the least memory with which it goes ahead. */
static void approach_the_limit(const struct job *job) {
  size_t lacking = 0, enough = 1 << 29;
  CHECK(!succeeds(job, lacking) && succeeds(job, enough));
  while (enough - lacking > 1 << 18) {
    size_t middle = (lacking + enough) / 2;
    *(succeeds(job, middle) ? &enough : &lacking) = middle;
  }
}

static void *on_thread(void *job) {
  OK(run(job));
  return NULL;
}

int main(void) {
  for (size_t k = 0; k < 600; ++k) memcpy(points[k], POINT, sizeof POINT);
  for (size_t k = 0; k < 600 * 24; ++k) points[k / 24][k % 24] *= 1 + k / 24 * 1e-3;
  for (size_t k = 0; k < 100000; ++k) channels[k] = k % WAJ_CHANNELS;
  FILE *contract = fopen("memory.lh", "w");
  CHECK(fputs("2 -1 -> 22 21 12 -11 | 1 1\n", contract) >= 0 && !fclose(contract));

  struct job jobs[] = {{-1, 0, 0, 0, 0, 0},
                       {0, WAJ_DOUBLE, 1, 100000, 0, 0},
                       {1, WAJ_AUTO, 600, 12, 0, 0},
                       {1, WAJ_QUAD_DOUBLE, 1, 1, 0, 0},
                       {2, WAJ_AUTO, 1, 12, 1, 0},
                       {2, WAJ_AUTO, 1, 1, 1, 0},
                       {2, WAJ_DOUBLE, 200, 12, 0, 0},
                       {2, WAJ_DOUBLE, 1, 1, 0, 260}, /* A tape becomes machine code after 256 runs. */
                       {2, WAJ_QUAD_DOUBLE, 1, 1, 0, 0}};
  size_t count = sizeof jobs / sizeof *jobs;
  for (size_t k = 0; k < count; ++k) approach_the_limit(&jobs[k]);
  CHECK(!succeeds(&(struct job){0, WAJ_DOUBLE, 40, 100000, 0, 0}, 1 << 29));

  pthread_attr_t attributes;
  pthread_t thread;
  CHECK(!pthread_attr_init(&attributes) && !pthread_attr_setstacksize(&attributes, 128 << 10));
  for (size_t k = 0; k < count; ++k)
    CHECK(!pthread_create(&thread, &attributes, on_thread, &jobs[k]) && !pthread_join(thread, NULL));
  return 0;
}
