#include "core/policy/filter.h"
#include "tests/unit/support.h"

enum {
    RULES = 203
};

/* It matches a source and a group that have these values in the bits of its masks. */
struct model_rule {
    ipv4 source, source_mask, group, group_mask;
    uint64_t hits;
};

static void print_rule(FILE *out, struct model_rule *rule, uint32_t form, uint64_t *seed)
{
    *rule = (struct model_rule){.source = IPV4(10, 0, 0, 0) | random_next(seed) % 256,
                                .source_mask = UINT32_MAX << random_next(seed) % 4,
                                .group = IPV4(225, 0, 0, 0) | random_next(seed) % 256,
                                .group_mask = UINT32_MAX << random_next(seed) % 4};
    rule->source &= rule->source_mask;
    rule->group &= rule->group_mask;
    bool about_groups = random_next(seed) % 2;
    if (form > 0)
        *(about_groups ? &rule->source_mask : &rule->group_mask) = 0;
    ipv4 address = about_groups ? rule->group : rule->source;
    ipv4 mask = about_groups ? rule->group_mask : rule->source_mask;
    if (form == 0)
        fprintf(out, "access-list 101 permit ip %s %s %s %s\n", IPV4_TEXT(rule->source),
                IPV4_TEXT(~rule->source_mask), IPV4_TEXT(rule->group),
                IPV4_TEXT(~rule->group_mask));
    else if (form == 1)
        fprintf(out, "access-list 1 permit %s %s\n", IPV4_TEXT(address), IPV4_TEXT(~mask));
    else
        fprintf(out, "ip prefix-list p permit %s/%d\n", IPV4_TEXT(address),
                __builtin_popcount(mask));
}

static bool model_permits(struct model_rule *rules, struct sa_key key)
{
    for (struct model_rule *rule = rules; rule < rules + RULES; rule++)
        if (!((key.source ^ rule->source) & rule->source_mask) &&
            !((key.group ^ rule->group) & rule->group_mask))
            return ++rule->hits;
    return false;
}

TEST(in_a_long_list_of_any_form_the_first_match_decides)
{
    uint64_t seed = 200;
    for (uint32_t form = 0; form < 3; form++) {
        struct model_rule rules[RULES];
        char *text;
        FILE *out = open_memstream(&text, &(size_t){0});
        for (size_t i = 0; i < RULES; i++)
            print_rule(out, &rules[i], form, &seed);
        fclose(out);
        struct config *config = config_from(text);
        struct list *list = config->policy.lists.items[0];
        assert_int_equal(list->rules.count, RULES);
        struct matcher matcher;
        assert_true(matcher_init(&matcher, config->policy.lists.items, config->policy.lists.count));
        assert_true(matcher_use(&matcher, list));
        for (uint32_t n = 0; n < 300 * 300; n++) {
            struct filter_query query = {
                .key = {IPV4(225, 0, 0, 0) + n / 300, IPV4(10, 0, 0, 0) + n % 300},
                .matcher = &matcher};
            assert_int_equal(filter_permits(&(struct filter){1, {[FILTER_LIST] = list}}, &query),
                             model_permits(rules, query.key));
        }
        for (size_t i = 0; i < RULES; i++)
            assert_int_equal(*matcher_hits(&matcher, list, &list->rules.items[i]), rules[i].hits);
        matcher_free(&matcher);
        config_free(config);
        free(text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(in_a_long_list_of_any_form_the_first_match_decides),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
