#include "core/cache/tree.h"
#include "tests/unit/support.h"

enum {
    UNIVERSE = 1 << 19
};

/* Rises with n, and differs from its neighbours in each of the three parts by turns. */
static struct sa_key nth_key(uint32_t n)
{
    return (struct sa_key){0xe0000000 + (n >> 6), (n >> 2 & 15) << 28, (n & 3) * 0x55555555};
}

static void insert(struct sa_tree *tree, uint32_t n, const struct sa_hint *hint, bool is_new)
{
    bool added;
    struct sa_key key = nth_key(n);
    struct sa_entry *entry = sa_tree_insert(tree, &key, hint, &added);
    assert_true(entry && added == is_new && (added || entry->in_sas == n));
    entry->in_sas = n;
}

static void assert_matches(const struct sa_tree *tree, const bool *model, uint32_t from)
{
    struct sa_iterator iterator = sa_iterator_from(tree, nth_key(from));
    size_t count = 0;
    for (uint32_t n = 0; n < UNIVERSE; n++) {
        struct sa_key key = nth_key(n);
        count += model[n];
        assert_int_equal(sa_tree_find(tree, &key) != NULL, model[n]);
        if (model[n] && n >= from) {
            const struct sa_entry *entry = sa_iterator_next(&iterator);
            assert_true(entry && entry->in_sas == n && sa_key_equal(&entry->key, &key));
        }
    }
    assert_null(sa_iterator_next(&iterator));
    assert_int_equal(tree->count, count);
}

struct thinning {
    bool *model;
    uint64_t *seed;
    uint32_t percent_kept;
    size_t seen;
};

static bool thin(struct sa_entry *entry, void *context)
{
    struct thinning *thinning = context;
    thinning->seen++;
    return thinning->model[entry->in_sas] =
               random_next(thinning->seed) % 100 < thinning->percent_kept;
}

static void insert_with_hints(struct sa_tree *tree, bool *model, uint64_t *seed)
{
    uint32_t numbers[16];
    struct sa_key keys[16];
    struct sa_hint hints[16];
    /* Close together, so that one insertion makes the hints of the others stale. */
    uint32_t base = random_next(seed);
    for (size_t i = 0; i < 16; i++) {
        numbers[i] = (base + random_next(seed) % 200) % UNIVERSE;
        keys[i] = nth_key(numbers[i]);
    }
    sa_tree_prefetch(tree, keys, 16, hints);
    for (size_t i = 0; i < 16; i++) {
        insert(tree, numbers[i], &hints[i], !model[numbers[i]]);
        model[numbers[i]] = true;
    }
}

TEST(random_changes_agree_with_a_plain_array)
{
    static bool model[UNIVERSE];
    struct sa_tree tree = {0};
    uint64_t seed = 4624;
    unsigned tallest = 0;
    for (int round = 0; round < SAMPLED(12, 3); round++) {
        for (uint32_t i = random_next(&seed) % 100000; i > 0; i--)
            insert_with_hints(&tree, model, &seed);
        tallest = tree.height > tallest ? tree.height : tallest;
        for (uint32_t i = random_next(&seed) % 200000; i > 0; i--) {
            uint32_t n = random_next(&seed) % UNIVERSE;
            struct sa_key key = nth_key(n);
            assert_int_equal(sa_tree_remove(&tree, &key), model[n]);
            model[n] = false;
        }
        struct thinning thinning = {model, &seed, round % 4 ? random_next(&seed) % 101 : 0, 0};
        size_t before = tree.count;
        for (struct sa_key cursor = SA_KEY_FIRST;
             !sa_tree_sweep(&tree, &cursor, 1 + random_next(&seed) % 500, thin, &thinning);)
            ;
        assert_int_equal(thinning.seen, before);
        assert_matches(&tree, model, random_next(&seed) % UNIVERSE);
        assert_in_range(tree.bytes, 0, tree.count * 90 + 8192);
    }
    assert_int_equal(tallest, 2);
    sa_tree_clear(&tree);
}

TEST(no_order_of_arrival_takes_over_64_bytes_an_entry)
{
    /* Odd strides visit every key: rising, falling, in interleaved runs, and scattered. */
    static const uint32_t strides[] = {1,  UNIVERSE - 1,      3,    21, 33, UNIVERSE / 2 + 1,
                                       65, UNIVERSE / 16 + 1, 81007};
    for (size_t i = 0; i < COUNT_OF(strides); i++) {
        if (i > 2 && (i - 2) % SWEEP_STEP != 0)
            continue;
        struct sa_tree tree = {0};
        for (uint32_t n = 0; n < UNIVERSE; n++) {
            insert(&tree, n * strides[i] % UNIVERSE, NULL, true);
            if (n > 10000)
                assert_in_range(tree.bytes, 0, tree.count * 64);
        }
        assert_in_range(tree.bytes, 0, tree.count * (i < 2 ? 47 : 60));
        sa_tree_clear(&tree);
    }
}

TEST(the_ends_of_the_key_space_are_keys_like_any_other)
{
    struct sa_tree tree = {0};
    struct sa_key last = {UINT32_MAX, UINT32_MAX, UINT32_MAX};
    struct sa_iterator iterator = sa_iterator_from(&tree, SA_KEY_FIRST);
    assert_null(sa_iterator_next(&iterator));
    assert_non_null(sa_tree_insert(&tree, &last, NULL, &(bool){false}));
    assert_non_null(sa_tree_insert(&tree, &SA_KEY_FIRST, NULL, &(bool){false}));
    iterator = sa_iterator_from(&tree, last);
    assert_true(sa_key_equal(&sa_iterator_next(&iterator)->key, &last));
    assert_false(sa_key_advance(&last));
    sa_tree_clear(&tree);
}

static uint64_t high_of_shape(unsigned shape, uint32_t n)
{
    switch (shape) {
    case 0: /* one pair with many RPs, at each end of the key space */
        return n < 20000 ? 0 : UINT64_MAX;
    case 1: /* a few groups with many sources */
        return (uint64_t)(n / 70) << 32 | n % 70;
    case 2: /* gaps of every size */
        return (1ULL << n / 1000 << 20) + n % 1000 / 2;
    default: /* the whole key space */
        return UINT64_MAX / 40000 * n;
    }
}

static struct sa_key key_of_shape(unsigned shape, uint32_t n)
{
    uint64_t high = high_of_shape(shape, n);
    return (struct sa_key){(ipv4)(high >> 32), (ipv4)high, n};
}

TEST(keys_that_no_scale_suits_are_found_and_kept_in_order)
{
    enum {
        COUNT = 40000
    };
    for (unsigned shape = 0; shape < 4; shape++) {
        struct sa_tree tree = {0};
        for (uint32_t first = 0; first < 2 * COUNT; first += SA_TREE_MAX_HINTS) {
            struct sa_key keys[SA_TREE_MAX_HINTS];
            struct sa_hint hints[SA_TREE_MAX_HINTS];
            for (uint32_t i = 0; i < COUNT_OF(keys); i++)
                keys[i] = key_of_shape(shape, (first + i) * 7919 % COUNT);
            sa_tree_prefetch(&tree, keys, COUNT_OF(keys), hints);
            for (uint32_t i = 0; i < COUNT_OF(keys); i++) {
                bool added;
                struct sa_entry *entry = sa_tree_insert(&tree, &keys[i], &hints[i], &added);
                assert_true(sa_key_equal(&entry->key, &keys[i]) && added == (first + i < COUNT));
                if (first >= COUNT && (shape == 0 || shape == 2))
                    assert_false(sa_tree_has_no_other_rp(&tree, &keys[i]));
            }
        }
        struct sa_iterator iterator = sa_iterator_from(&tree, SA_KEY_FIRST);
        for (uint32_t n = 0; n < COUNT; n++) {
            struct sa_key key = key_of_shape(shape, n);
            const struct sa_entry *entry = sa_iterator_next(&iterator);
            assert_true(entry && entry->key.rp == n && entry == sa_tree_find(&tree, &key));
        }
        assert_null(sa_iterator_next(&iterator));
        sa_tree_clear(&tree);
    }
}

static bool is_thousandth(struct sa_entry *entry, void *context)
{
    (void)context;
    return entry->in_sas % 1000 == 0;
}

TEST(a_tree_with_three_levels_of_branches_grows_and_shrinks)
{
    struct sa_tree tree = {0};
    uint32_t count = 0;
    while (tree.height < 3)
        insert(&tree, count++, NULL, true);
    assert_true(sa_tree_sweep(&tree, &SA_KEY_FIRST, SIZE_MAX, is_thousandth, NULL));
    assert_true(tree.height == 1 && tree.count == (count + 999) / 1000);
    for (uint32_t n = 0; n < count; n += 1000)
        insert(&tree, n, NULL, false);
    sa_tree_clear(&tree);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_changes_agree_with_a_plain_array),
        cmocka_unit_test(no_order_of_arrival_takes_over_64_bytes_an_entry),
        cmocka_unit_test(the_ends_of_the_key_space_are_keys_like_any_other),
        cmocka_unit_test(keys_that_no_scale_suits_are_found_and_kept_in_order),
        cmocka_unit_test(a_tree_with_three_levels_of_branches_grows_and_shrinks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
