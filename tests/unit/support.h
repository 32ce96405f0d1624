/* cmocka, and what most tests need beside it. */
#ifndef TESTS_UNIT_SUPPORT_H
#define TESTS_UNIT_SUPPORT_H

#include "core/config/config.h"

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

#define TEST(name) static void name(void **state __attribute__((unused)))

/* A failed assertion does not return, which cmocka 1.1 does not tell the analyzer. */
#ifdef __clang_analyzer__
#undef assert_true
#define assert_true(condition) ((condition) ? (void)0 : abort())
#endif

#define assert_contains(text, part)                                                                \
    do {                                                                                           \
        if (!strstr(text, part))                                                                   \
            fail_msg("\"%s\" is not in \"%s\"", part, text);                                       \
    } while (0)

/*
 * A sweep over seeds or timings takes every value in the plain build. ASan is slower, and finds
 * nothing more in the hundredth than in the tenth, so it takes a sample. SAMPLED() likewise gives
 * it a smaller count of rounds or entries. ./run test looks for these names in a test's source to
 * decide whether the plain build runs it too.
 */
#ifdef __SANITIZE_ADDRESS__
#define SWEEP_STEP 10
#define SAMPLED(all, sample) (sample)
#else
#define SWEEP_STEP 1
#define SAMPLED(all, sample) (all)
#endif

ipv4 ip(const char *text);

/* A seeded generator: the same state gives the same numbers everywhere. */
uint32_t random_next(uint64_t *state);

/* What the parser said in the last call of config_try(), about a file named "f". */
extern char config_messages[8192];

/* NULL if the bytes have an error. */
struct config *config_try(const void *bytes, size_t size);

/* Fails the test if the text has an error. */
struct config *config_from(const char *text);

/* Valid UTF-8, with no control character but the line end. */
void assert_plain_text(const char *text, size_t size);

#endif
