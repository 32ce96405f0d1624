/* Warnings of entries that can never match. */
#include "tests/unit/support.h"

#define PEER "ip msdp peer 10.0.0.1\n"
#define RP_LIST "\n" PEER "ip msdp sa-filter in 10.0.0.1 rp-list 1"
#define REQUESTS "\n" PEER "ip msdp filter-sa-request 10.0.0.1 list "

static size_t count_lines(const char *text)
{
    size_t count = 0;
    for (; *text; text++)
        count += *text == '\n';
    return count;
}

TEST(each_kind_gets_one_warning_with_its_line_and_cause)
{
    static const char *const cases[][3] = {
        {"access-list 120 deny ip 239.0.0.0 0.255.255.255 any", "f:1:", "a group where the source"},
        {"access-list 120 deny ip host 225.1.1.1 host 10.1.1.1",
         "f:1:", "a group where the source"},
        {"access-list 120 deny ip host 0.0.0.0 any", "f:1:", "source is not a unicast"},
        {"access-list 120 deny ip any 10.0.0.0/8", "f:1:", "group is not a multicast"},
        {"access-list 1 deny 224.0.0.0 31.255.255.255", "f:1:", "not wholly within 224.0.0.0/4"},
        {"access-list 1 deny 239.0.0.0/8" RP_LIST, "f:1:", "matched against routers"},
        {"access-list 1 deny 10.0.0.0/8" REQUESTS "1", "f:1:", "matched against groups"},
        {"access-list 1 deny 10.0.0.0/8\nip msdp pim-rp 10.0.0.9 group-list 1", "f:1:", "groups"},
        {"access-list 1 deny 239.0.0.0/8\nip msdp pim-rp 10.0.0.9 register-list 1",
         "f:1:", "routers"},
        {PEER "ip msdp default-peer 10.0.0.1 prefix-list p\nip prefix-list p permit 239.0.0.0/8",
         "f:3:", "routers"},
        {PEER "ip msdp sa-filter out 10.0.0.1 rp-route-map m\nroute-map m\n match ip address 1\n"
              "access-list 1 deny 239.0.0.0/8",
         "f:5:", "routers"},
        {"ip prefix-list p deny 10.0.0.0/8 le 24\nip prefix-list p permit 10.0.0.0/8",
         "f:1:", "/32"},
        {"access-list 100 permit ip any any\naccess-list 100 deny ip any 239.0.0.0/8",
         "f:2:", "line 1 comes before it and permits"},
        {"ip access-list standard s\n 20 permit 10.1.1.1\n 10 deny 10.0.0.0/8",
         "f:2:", "line 3 comes before it and denies"},
        {"ip prefix-list p permit 0.0.0.0/0 le 32\nip prefix-list p deny 239.0.0.0/8",
         "f:2:", "line 1"},
        {"route-map m permit 10\nroute-map m deny 20", "f:2:", "line 1"},
        {"ip as-path access-list 1 permit .*\nip as-path access-list 1 deny _1_", "f:2:", "line 1"},
        {"ip as-path access-list 1 permit $1^", "f:1:", "no AS path"},
        {"ip as-path access-list 1 permit _1-9_", "f:1:", "no AS path"},
        {"ip as-path access-list 1 permit _1\\.10_", "f:1:", "no AS path"},
        {"ip msdp group-limit 5 source 239.0.0.0/8", "f:1:", "not of groups"},
        {"ip mroute 239.0.0.0/8 10.0.0.1", "f:1:", "not for groups"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        config_free(config_from(cases[i][0]));
        assert_contains(config_messages, "can never match");
        assert_contains(config_messages, cases[i][1]);
        assert_contains(config_messages, cases[i][2]);
        assert_int_equal(count_lines(config_messages), 1);
    }
}

TEST(entries_that_can_match_or_do_no_harm_get_none)
{
    static const char *const texts[] = {
        "access-list 1 deny 239.0.0.0/8\naccess-list 1 deny 127.0.0.0/8\naccess-list 1 permit any",
        "access-list 1 permit 128.0.0.0/1\naccess-list 1 deny 239.0.0.0/8",
        "access-list 1 deny 10.0.0.0/8\naccess-list 1 deny 10.1.0.0/16",
        "access-list 1 deny 10.1.0.0/16\naccess-list 1 permit 10.0.0.0/8",
        "access-list 1 deny 239.0.0.0/8" RP_LIST "\nip msdp redistribute list 1",
        "access-list 100 deny ip host 0.0.0.0 239.0.0.0/8" REQUESTS "100",
        "ip as-path access-list 1 deny ^$\nip as-path access-list 1 permit ^_1_2_$",
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        config_free(config_from(texts[i]));
        assert_string_equal(config_messages, "");
    }
}

static void write_field(FILE *out, uint64_t *seed)
{
    static const char *const fields[] = {
        "any",         "10.0.0.0/8",  "10.1.0.0/16", "10.1.1.1/32",  "128.0.0.0/1",
        "224.0.0.0/3", "224.0.0.0/4", "239.0.0.0/8", "239.1.1.1/32", "0.1.1.1 255.0.0.0"};
    fprintf(out, " %s", fields[random_next(seed) % COUNT_OF(fields)]);
}

static void match_against_everything(const struct config *config, struct matcher *matcher)
{
    static const char *const routers[] = {"10.1.1.1", "10.1.2.2", "10.2.2.2", "11.1.1.1",
                                          "192.2.2.2"};
    static const char *const groups[] = {"225.1.1.1", "225.2.2.2", "239.1.1.1", "239.2.2.2"};
    const struct peer_config *peer = config->speaker.peers.items;
    for (size_t g = 0; g < COUNT_OF(groups); g++) {
        filter_permits(&peer->request_filter,
                       &(struct filter_query){.key = {.group = ip(groups[g])}, .matcher = matcher});
        for (size_t r = 0; r < COUNT_OF(routers); r++)
            filter_permits(
                &peer->filter_in,
                &(struct filter_query){.key = {ip(groups[g]), ip(routers[r]), ip(routers[r])},
                                       .matcher = matcher});
    }
}

TEST(an_entry_with_a_warning_gets_no_hit)
{
    static const char *const uses[] = {"sa-filter in 10.0.0.1 list",
                                       "sa-filter in 10.0.0.1 rp-list",
                                       "filter-sa-request 10.0.0.1 list"};
    uint64_t seed = 120;
    int warned = 0;
    for (int round = 0; round < 3000; round++) {
        char *text;
        FILE *out = open_memstream(&text, &(size_t){0});
        fprintf(out, PEER "ip msdp %s x\n", uses[round % 3]);
        for (int i = 0; i < 5; i++) {
            bool extended = random_next(&seed) % 2;
            fprintf(out, "access-list x %s%s", random_next(&seed) % 2 ? "permit" : "deny",
                    extended ? " ip" : "");
            for (int field = 0; field <= extended; field++)
                write_field(out, &seed);
            fputc('\n', out);
        }
        fclose(out);
        struct config *config = config_from(text);
        struct matcher matcher;
        assert_true(matcher_init(&matcher, config->policy.lists.items, config->policy.lists.count));
        VEC_EACH (used, &config->policy.lists)
            assert_true(matcher_use(&matcher, *used));
        match_against_everything(config, &matcher);
        const struct list *list = config->policy.lists.items[0];
        VEC_EACH (rule, &list->rules) {
            char warning[64];
            snprintf(warning, sizeof warning, "f:%u: warning: this entry can never", rule->line);
            bool has_warning = strstr(config_messages, warning) != NULL;
            if (has_warning && *matcher_hits(&matcher, list, rule))
                fail_msg("%s%s", text, config_messages);
            warned += has_warning;
        }
        matcher_free(&matcher);
        config_free(config);
        free(text);
    }
    assert_in_range(warned, 3000, 12000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_kind_gets_one_warning_with_its_line_and_cause),
        cmocka_unit_test(entries_that_can_match_or_do_no_harm_get_none),
        cmocka_unit_test(an_entry_with_a_warning_gets_no_hit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
