#include "agent/client/import/junos/compile.h"

#include "agent/client/import/junos/syntax.h"
#include "agent/client/import/lists.h"
#include "agent/client/import/result.h"

#include <string.h>

/* Policies are compiled from the last to the first, so that `next policy` knows what follows. */
struct compiler {
    struct import *import;
    const struct policy_chain *chain;
    struct compiled *done;
    entries following;
    entries current;
    bool is_complete; /* `current` ends in an entry for everything */
    bool depends_on_peer;
};

static bool is_too_long(const entries *list)
{
    return list->count > CONFIG_MAX_RULES;
}

static void add_entry(struct compiler *compiler, struct entry entry)
{
    if (compiler->is_complete || is_too_long(&compiler->current))
        return;
    IMPORT_ADD(compiler->import, &compiler->current, entry);
    compiler->is_complete = entry.sources.length == 0 && entry.groups.length == 0;
}

static bool narrow(struct prefix *prefix, struct prefix bound)
{
    if (!prefix_contains(bound, prefix->address) && !prefix_contains(*prefix, bound.address))
        return false;
    if (bound.length > prefix->length)
        *prefix = bound;
    return true;
}

static void decide(struct compiler *compiler, enum policy_verdict verdict, struct prefix sources,
                   struct prefix groups)
{
    if (verdict == VERDICT_ACCEPT || verdict == VERDICT_REJECT)
        add_entry(compiler, (struct entry){verdict == VERDICT_ACCEPT, sources, groups});
    if (verdict != VERDICT_NEXT_POLICY)
        return;
    import_count_steps(compiler->import, compiler->following.count);
    VEC_EACH (later, &compiler->following) {
        struct entry entry = *later;
        if (narrow(&entry.sources, sources) && narrow(&entry.groups, groups))
            add_entry(compiler, entry);
    }
}

static bool is_for_subject(struct compiler *compiler, const struct term *term)
{
    compiler->depends_on_peer |= term->subjects.count > 0;
    if (!import_count_steps(compiler->import, 1 + term->subjects.count))
        return false;
    VEC_EACH (subject, &term->subjects)
        if (strcmp(*subject, compiler->chain->subject) == 0 || strcmp(*subject, "all") == 0)
            return true;
    return term->subjects.count == 0;
}

static void compile_term(struct compiler *compiler, const struct term *term)
{
    if (!is_for_subject(compiler, term))
        return;
    if (term->tests_group && term->tests_source)
        flag_to_check(compiler->import, term->first,
                      "this term is taken to need both its group and its source");
    VEC_EACH (group, &term->groups) {
        VEC_EACH (source, &term->sources) {
            if (is_too_long(&compiler->current) || !import_count_steps(compiler->import, 2))
                return;
            decide(compiler,
                   group->verdict    ? group->verdict
                   : source->verdict ? source->verdict
                                     : term->verdict,
                   source->prefix, group->prefix);
        }
    }
}

/* Each is read once, however many peers use it. NULL if the import has failed. */
static const struct policy *policy_named(struct compiler *compiler, const char *name)
{
    struct import *import = compiler->import;
    struct compiled *done = compiler->done;
    struct name_table *positions = &done->policy_positions[compiler->chain->role];
    if (!name_table_get(positions, name)) {
        IMPORT_ADD(import, &done->policies, (struct policy){0});
        import_set_name(import, positions, name, done->policies.count);
        if (!import->has_failed)
            junos_read_policy(import, compiler->chain, name,
                              &done->policies.items[done->policies.count - 1]);
    }
    return import->has_failed ? NULL : &done->policies.items[name_table_get(positions, name) - 1];
}

static void compile_policy(struct compiler *compiler, const struct policy_use *use)
{
    struct import *import = compiler->import;
    const struct policy *policy = policy_named(compiler, use->name);
    if (!policy || !import_count_steps(import, STEPS_PER_LINE))
        return;
    if (!policy->is_defined)
        flag_to_fill_in(
            import, use->statement, NULL,
            *use->name == '('
                ? "an expression of policies is not understood"
                : import_format(import, "the file does not define the policy %s", use->name));
    VEC_EACH (term, &policy->terms)
        compile_term(compiler, term);
    decide(compiler, VERDICT_NEXT_POLICY, (struct prefix){0}, (struct prefix){0});
    VEC_FREE(&compiler->following);
    compiler->following = compiler->current;
    compiler->current = (entries){0};
    compiler->is_complete = false;
}

static struct compiler compile(struct import *import, const struct policy_chain *chain,
                               struct compiled *done)
{
    struct compiler compiler = {.import = import, .chain = chain, .done = done};
    IMPORT_ADD(import, &compiler.following,
               (struct entry){.permit = true}); /* the default policy */
    for (size_t i = chain->count;
         i-- > 0 && !is_too_long(&compiler.following) && !import->has_failed;)
        compile_policy(&compiler, &chain->uses[i]);
    done->entry_count += compiler.following.count;
    if (done->entry_count > JUNOS_MAX_ENTRIES)
        import_refuse(import, chain->uses->statement->line,
                      "the policies become more than %d access list entries in all",
                      JUNOS_MAX_ENTRIES);
    return compiler;
}

entries junos_decide(struct import *import, const struct policy_chain *chain, struct compiled *done)
{
    return compile(import, chain, done).following;
}

static const char *role_name(const struct policy_chain *chain)
{
    return chain->role == POLICY_EXPORT ? "export" : "import";
}

/* Chains with the same key have the same list, unless a term matches on the peer. */
static const char *chain_key(struct import *import, const struct policy_chain *chain)
{
    const char *system = chain->system ? chain->system : "";
    size_t size = strlen(role_name(chain)) + strlen(system) + 1;
    for (size_t i = 0; i < chain->count; i++)
        size += 1 + strlen(chain->uses[i].name);
    char *key = malloc(size);
    char *end = key ? stpcpy(stpcpy(key, role_name(chain)), system) : NULL;
    for (size_t i = 0; end && i < chain->count; i++)
        end = stpcpy(stpcpy(end, " "), chain->uses[i].name);
    return import_own(import, key);
}

static const char *new_name(struct import *import, const struct policy_chain *chain)
{
    const char *name = role_name(chain);
    for (size_t i = 0; i < chain->count && strlen(name) < NAME_SIZE; i++)
        name = import_format(import, "%s%c%s", name, i ? '+' : '-',
                             junos_plain_name(import, chain->uses[i].name));
    if (strlen(name) < NAME_SIZE && import_add_name(import, &import->generated.names, name))
        return name;
    /* Peers in several instances may have one address. */
    const char *stem = import_format(import, "%s@%s", role_name(chain), chain->subject);
    name = stem;
    for (unsigned number = 2;
         !import_add_name(import, &import->generated.names, name) && !import->has_failed; number++)
        name = import_format(import, "%s:%u", stem, number);
    return name;
}

static void emit_list(struct import *import, struct statement *referrer, const char *name,
                      const entries *list)
{
    emit(import, referrer, import_format(import, "ip access-list extended %s", name));
    if (is_too_long(list)) {
        flag_to_fill_in(import, referrer, NULL,
                        "these policies would take more entries than a list may have");
        return;
    }
    VEC_EACH (entry, list)
        emit(import, referrer,
             access_entry_text(import, entry->permit, entry->sources, entry->groups));
}

const char *junos_compile(struct import *import, const struct policy_chain *chain,
                          struct compiled *done)
{
    if (import->has_failed)
        return "";
    struct import *whole = import_whole(import);
    struct generated_lists *generated = &whole->generated;
    const char *key = chain_key(import, chain);
    size_t position = name_table_get(&generated->reusable_positions, key);
    if (position)
        return generated->reusable.items[position - 1];

    emit(import, NULL, "!");
    struct compiler compiler = compile(import, chain, done);
    const char *name = new_name(whole, chain);
    emit_list(import, chain->uses->statement, name, &compiler.following);
    VEC_FREE(&compiler.following);
    if (!compiler.depends_on_peer) {
        IMPORT_ADD(whole, &generated->reusable, name);
        import_set_name(whole, &generated->reusable_positions, import_format(whole, "%s", key),
                        generated->reusable.count);
    }
    return name;
}

void junos_free_compiled(struct compiled *done)
{
    VEC_EACH (policy, &done->policies)
        junos_free_policy(policy);
    VEC_FREE(&done->policies);
    for (size_t i = 0; i < COUNT_OF(done->policy_positions); i++)
        name_table_free(&done->policy_positions[i]);
}
