/* The packed table, against a plain array. */
#include "core/cache/packed_table.h"
#include "tests/unit/support.h"

enum {
    KEYS = 3000
};

static struct packed_table table;
static struct packed_row rows[KEYS];
static bool present[KEYS];

/* They rise with n, and reach both ends of each part of a key. */
static struct sa_key nth_key(size_t n)
{
    static const ipv4 parts[] = {0, 77, UINT32_MAX};
    ipv4 group = (ipv4)(n / 9 * (uint64_t)UINT32_MAX / ((KEYS - 1) / 9));
    return (struct sa_key){group, parts[n / 3 % 3], parts[n % 3]};
}

static void assert_row(struct packed_position at, size_t n)
{
    struct packed_row row;
    packed_read(&table, at, &row);
    assert_memory_equal(&row, &rows[n], sizeof row);
}

static void assert_all_rows(void)
{
    struct packed_position at = {0};
    size_t count = 0;
    for (size_t n = 0; n < KEYS; n++) {
        if (!present[n])
            continue;
        assert_true(packed_settle(&table, &at));
        assert_row(at, n);
        at.slot++;
        count++;
    }
    assert_false(packed_settle(&table, &at));
    assert_int_equal(table.count, count);
}

static void put(size_t n, struct packed_position at, uint64_t *seed)
{
    struct sa_key key = nth_key(n);
    rows[n] = (struct packed_row){{key.group, key.source, key.rp}};
    for (size_t column = PACKED_FIRST_VALUE; column < PACKED_COLUMNS; column++) {
        uint64_t width = random_next(seed) % 200 ? column % 4 : random_next(seed) % 57;
        rows[n].columns[column] = (0xabcdef012345 * column) ^ (random_next(seed) % (1ULL << width));
    }
    assert_true((present[n] ? packed_replace : packed_insert)(&table, at, &rows[n]));
    present[n] = true;
}

static void take(size_t n, struct packed_position at)
{
    packed_remove(&table, &at);
    present[n] = false;
    while (n < KEYS && !present[n])
        n++;
    assert_int_equal(packed_settle(&table, &at), n < KEYS);
    if (n < KEYS)
        assert_row(at, n);
}

TEST(random_changes_agree_with_a_plain_array)
{
    static const unsigned percent_put[] = {100, 50, 2, 90, 0, 0, 70};
    uint64_t seed = 11;
    for (size_t phase = 0; phase < COUNT_OF(percent_put); phase++) {
        for (size_t step = 0; step < (size_t)3 * KEYS; step++) {
            size_t n = phase == 5 ? step % KEYS : random_next(&seed) % KEYS;
            struct sa_key key = nth_key(n);
            struct packed_position at;
            assert_int_equal(packed_find(&table, &key, &at), present[n]);
            if (random_next(&seed) % 100 < percent_put[phase])
                put(n, at, &seed);
            else if (present[n])
                take(n, at);
        }
        assert_all_rows();
        assert_in_range(table.branches.count, 0, (table.count + 39) / 20);
    }
    packed_clear(&table);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_changes_agree_with_a_plain_array),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
