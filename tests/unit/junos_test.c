/* The access list made of random Junos policies must decide as a plain reading of them does. */
#include "agent/client/import/import.h"
#include "tests/unit/support.h"

enum {
    POLICIES = 3,
    TERMS = 3,
    FILTERS = 4,
    BITS = 4, /* of the addresses that are tried */
};

enum action {
    NONE,
    ACCEPT,
    REJECT,
    NEXT_TERM,
    NEXT_POLICY,
    ACTIONS,
};

static const char *const action_words[] = {"", "accept", "reject", "next term", "next policy"};
static const ipv4 networks[] = {IPV4(233, 252, 0, 0), IPV4(192, 0, 2, 0)};

struct model_filter {
    struct prefix prefix;
    uint32_t shortest, longest;
    enum action action;
};

/* Of each pair, the first is about the group and the second about the source. */
struct model_term {
    struct model_filter filters[2][FILTERS];
    size_t counts[2];
    enum action action;
};

struct model {
    struct model_term terms[POLICIES][TERMS];
    bool walkup;
};

static void make_filter(struct model_filter *filter, int field, uint64_t *seed, FILE *out)
{
    uint8_t length = (uint8_t)(32 - random_next(seed) % (BITS + 1));
    uint32_t bound = length + random_next(seed) % (33U - length);
    filter->prefix = prefix_around(networks[field] | random_next(seed) % (1 << BITS), length);
    filter->action = random_next(seed) % 3 ? NONE : random_next(seed) % ACTIONS;
    fprintf(out, "from %s %s ", field ? "source-address-filter" : "route-filter",
            PREFIX_TEXT(filter->prefix));
    uint32_t type = random_next(seed) % 5;
    const uint32_t ranges[][2] = {
        {length, length}, {length, 32}, {length + 1U, 32}, {length, bound}, {bound, 32}};
    filter->shortest = ranges[type][0];
    filter->longest = ranges[type][1];
    if (type < 3)
        fputs(type == 0 ? "exact" : type == 1 ? "orlonger" : "longer", out);
    else if (type == 3)
        fprintf(out, "upto /%u", bound);
    else
        fprintf(out, "prefix-length-range /%u-/32", bound);
    fprintf(out, " %s\n", action_words[filter->action]);
}

static void make_term(struct model_term *term, const char *start, uint64_t *seed, FILE *out)
{
    for (int field = 0; field < 2; field++) {
        term->counts[field] = random_next(seed) % 3 ? random_next(seed) % (FILTERS + 1) : 0;
        for (size_t i = 0; i < term->counts[field]; i++) {
            fputs(start, out);
            make_filter(&term->filters[field][i], field, seed, out);
        }
    }
    term->action = random_next(seed) % ACTIONS;
    fprintf(out, "%sthen %s\n", start, action_words[term->action]);
}

static void make_model(struct model *model, uint64_t seed, FILE *out)
{
    model->walkup = random_next(&seed) % 4 == 0;
    if (model->walkup)
        fputs("set policy-options defaults route-filter walkup\n", out);
    fputs("set protocols msdp peer 10.0.0.1 import [ p0 p1 p2 ]\n", out);
    for (int policy = 0; policy < POLICIES; policy++) {
        for (int term = 0; term < TERMS; term++) {
            char start[80];
            snprintf(start, sizeof start, "set policy-options policy-statement p%d term t%d ",
                     policy, term);
            make_term(&model->terms[policy][term], start, &seed, out);
        }
    }
}

/* The first that matches among those with the longest prefix, or NULL. */
static const struct model_filter *look_up(const struct model *model, const struct model_term *term,
                                          int field, ipv4 address)
{
    static const struct model_filter no_condition;
    for (int length = 32; length >= 0; length--) {
        bool covered = false;
        for (size_t i = 0; i < term->counts[field]; i++) {
            const struct model_filter *filter = &term->filters[field][i];
            if (filter->prefix.length != length || !prefix_contains(filter->prefix, address))
                continue;
            if (filter->shortest <= 32 && filter->longest >= 32)
                return filter;
            covered = true;
        }
        if (covered && !model->walkup)
            return NULL;
    }
    return term->counts[field] ? NULL : &no_condition;
}

static bool model_accepts(const struct model *model, struct sa_key key)
{
    for (int policy = 0; policy < POLICIES; policy++) {
        enum action action = NONE;
        for (int i = 0; i < TERMS && action != NEXT_POLICY; i++) {
            const struct model_term *term = &model->terms[policy][i];
            const struct model_filter *group = look_up(model, term, 0, key.group);
            const struct model_filter *source = look_up(model, term, 1, key.source);
            if (group && source)
                action = group->action    ? group->action
                         : source->action ? source->action
                                          : term->action;
            if (action == ACCEPT || action == REJECT)
                return action == ACCEPT;
        }
    }
    return true;
}

static struct config *imported(struct model *model, uint64_t seed)
{
    char *texts[3];
    size_t sizes[3];
    FILE *files[3];
    for (int i = 0; i < 3; i++)
        files[i] = open_memstream(&texts[i], &sizes[i]);
    make_model(model, seed, files[0]);
    fclose(files[0]);
    assert_int_equal(import_config(&(struct import_options){.file_name = "f"}, texts[0], sizes[0],
                                   files[1], files[2]),
                     IMPORT_DONE);
    fclose(files[1]);
    fclose(files[2]);
    struct config *config = config_from(texts[1]);
    for (int i = 0; i < 3; i++)
        free(texts[i]);
    return config;
}

TEST(a_chain_of_policies_becomes_a_list_that_decides_alike)
{
    size_t accepted = 0;
    size_t tried = 0;
    for (uint64_t seed = 1; seed <= 1000; seed += SWEEP_STEP) {
        struct model model;
        struct config *config = imported(&model, seed);
        for (uint32_t pair = 0; pair < 1 << 2 * BITS; pair++, tried++) {
            struct filter_query query = {.key = {.group = networks[0] | pair >> BITS,
                                                 .source = networks[1] | pair % (1 << BITS)}};
            bool accepts = model_accepts(&model, query.key);
            if (filter_permits(&config->speaker.peers.items->filter_in, &query) != accepts)
                fail_msg("seed %zu, pair %u", (size_t)seed, pair);
            accepted += accepts;
        }
        config_free(config);
    }
    assert_in_range(accepted, tried / 4, tried * 3 / 4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_chain_of_policies_becomes_a_list_that_decides_alike),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
